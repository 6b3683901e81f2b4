package io.fanstore.host.journal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class GapsTest {

    private static final Gaps GAPS =
            new Gaps(List.of(new Gaps.Gap(0, 2), new Gaps.Gap(5, 10), new Gaps.Gap(10, 12), new Gaps.Gap(13, 14)));

    private static final List<Long> CHANGES = List.of(3L, 4L, 5L, 13L, 15L, 16L);

    @Test
    void theChangesBetweenAnyTwoNumbersLeaveOutThoseThatWereSkipped() {
        for (long after = 0; after <= 16; after++) {
            for (long upTo = 0; upTo <= 16; upTo++) {
                assertThat(GAPS.changesBetween(after, upTo))
                        .as("%d to %d", after, upTo)
                        .isEqualTo(count(after, upTo));
            }
        }
    }

    @Test
    void aStepBackPassesThatManyChangesOrAllThatThereAre() {
        for (long from = 0; from <= 16; from++) {
            for (long changes = 0; changes <= 8; changes++) {
                assertThat(count(GAPS.stepBack(from, changes), from))
                        .as("%d back from %d", changes, from)
                        .isEqualTo(Math.min(changes, count(0, from)));
            }
        }
        assertThat(GAPS.stepBack(16, 7)).isZero();
    }

    @Test
    void aNumberAtTheEndOfTheLastGapHasNoneAfterIt() {
        assertThat(GAPS.mayHaveLost(13)).isTrue();
        assertThat(GAPS.mayHaveLost(14)).isFalse();
        assertThat(Gaps.NONE.mayHaveLost(0)).isFalse();
    }

    private static long count(long after, long upTo) {
        return CHANGES.stream()
                .filter(change -> change > after && change <= upTo)
                .count();
    }
}
