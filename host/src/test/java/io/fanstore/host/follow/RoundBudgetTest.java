package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RoundBudgetTest {
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    private final RoundBudget budget = new RoundBudget(INTERVAL, 0);

    @Test
    void aFewRoundsComeAtOnceAndThenOneForEachInterval() {
        var starts = new ArrayList<Long>();
        for (long now = 0; starts.size() < 8; now += budget.spend(now).toNanos()) {
            starts.add(Duration.ofNanos(now).toSeconds());
        }

        assertThat(starts).containsExactly(0L, 0L, 0L, 0L, 0L, 5L, 10L, 15L);
    }

    @Test
    void roundsThatWereWaitedForLeaveNoLongDebt() {
        IntStream.range(0, 1000).forEach(round -> budget.spend(0));

        assertThat(budget.spend(0)).isEqualTo(INTERVAL);
        assertThat(budget.spend(Duration.ofMinutes(1).toNanos())).isZero();
    }
}
