package io.fanstore.host.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PaceSettingsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            5000000       | 5000000
            5,000,000     | 5000000
            5MB           | 5000000
            5 mb/s        | 5000000
            500k          | 500000
            .5M           | 500000
            1.5 MiB       | 1572864
            2GB/sec       | 2000000000
            2000 bytes    | 2000
            99999999999TB | 9223372036854775807
            Unlimited     | 9223372036854775807
            """)
    void aBudgetIsReadAsPeopleWriteIt(String text, long bytes) {
        assertThat(PaceSettings.DEFAULT.with("write-budget", text).writeBudget())
                .isEqualTo(bytes);
    }

    @ParameterizedTest
    @CsvSource({"60, 60000", "90s, 90000", "1.5 seconds, 1500", "5m, 300000", "2 Min, 120000", "24h, 86400000"})
    void soIsALag(String text, long millis) {
        assertThat(PaceSettings.DEFAULT.with("max-lag", text).maxLag()).hasMillis(millis);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0", "5", "-5MB", "fast", "1,5MB", "5Mbit", "5Mbps", "5MB/h", "1e6"})
    void aBudgetThatIsUnclearIsRefused(String text) {
        assertThatThrownBy(() -> PaceSettings.DEFAULT.with("write-budget", text))
                .hasMessageStartingWith("write-budget must be bytes a second");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0", "-1", "0.5", "500ms", "25h", "soon", "99999999999999999999999"})
    void soIsALagThatIsUnclearOrOutOfRange(String text) {
        assertThatThrownBy(() -> PaceSettings.DEFAULT.with("max-lag", text))
                .hasMessageStartingWith("max-lag must be a time");
    }

    @Test
    void aBadPropertyIsReportedAndDoesNotSpoilTheOther() {
        var faults = new ArrayList<String>();

        var settings = PaceSettings.of(Map.of("write-budget", "lots", "max-lag", 10L), faults::add);

        assertThat(settings).isEqualTo(new PaceSettings(5_000_000, Duration.ofSeconds(10)));
        assertThat(faults).singleElement().asString().startsWith("write-budget").endsWith("not \"lots\"");
    }
}
