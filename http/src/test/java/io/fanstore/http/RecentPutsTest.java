package io.fanstore.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.http.RecentPuts.Trend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecentPutsTest {
    @ParameterizedTest
    @CsvSource({"true, CREATING", "false, REPLACING"})
    void aTrendTakesAWholeRunAndEndsWithOnePutOfTheOtherKind(boolean created, Trend trend) {
        var puts = new RecentPuts();
        for (int i = 0; i < RecentPuts.RUN; i++) {
            assertThat(puts.trend()).isEqualTo(Trend.MIXED);
            puts.add(created);
        }
        assertThat(puts.trend()).isEqualTo(trend);

        puts.add(!created);

        assertThat(puts.trend()).isEqualTo(Trend.MIXED);
    }
}
