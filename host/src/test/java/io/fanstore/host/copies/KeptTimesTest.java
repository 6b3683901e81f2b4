package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.backend.TimeRange;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeptTimesTest {

    @Test
    void aGapFromAnEarlierRepairIsNotReportedAgain() {
        KeptTimes before = times(range(1, 3), since(5));

        assertThat(before.missingFrom(before)).isEmpty();
        assertThat(before.missingFrom(times(range(1, 2), range(5, 6), since(8))))
                .containsExactly(lost(2, 3), lost(6, 8));
    }

    @Test
    void aRangeThatHasGoneWholeIsReported() {
        assertThat(times(range(1, 3), since(5)).missingFrom(times(since(7)))).containsExactly(lost(1, 3), lost(5, 7));
    }

    @Test
    void anArchiveThatHasKeptNothingSinceHasLostAllUpToTheRepair() {
        assertThat(times(since(1)).missingFrom(times(range(1, 4))))
                .containsExactly("the times from " + time(4) + " until this repair");
        assertThat(KeptTimes.UNKNOWN.missingFrom(KeptTimes.NONE)).containsExactly("all times before this repair");
    }

    private static String lost(int from, int until) {
        return "the times from " + time(from) + " until " + time(until);
    }

    private static KeptTimes times(TimeRange... ranges) {
        return new KeptTimes(List.of(ranges));
    }

    private static TimeRange range(int from, int until) {
        return new TimeRange(time(from), time(until));
    }

    private static TimeRange since(int from) {
        return new TimeRange(time(from), Instant.MAX);
    }

    private static Instant time(int second) {
        return Instant.ofEpochSecond(second);
    }
}
