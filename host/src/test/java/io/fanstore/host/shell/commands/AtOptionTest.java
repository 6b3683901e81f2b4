package io.fanstore.host.shell.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AtOptionTest {
    private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
    private static final ZoneId OSLO = ZoneId.of("Europe/Oslo");

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "30s | 2030-01-31T11:59:30Z",
                "10m | 2030-01-31T11:50:00Z",
                "2h | 2030-01-31T10:00:00Z",
                "3d | 2030-01-28T12:00:00Z",
                "2030-01-02T03:04:05.678Z | 2030-01-02T03:04:05.678Z",
                "2030-01-02T03:04Z | 2030-01-02T03:04:00Z",
                "2030-01-02T03:04:05-05:00 | 2030-01-02T08:04:05Z",
                "2030-01-02T03:04:05,5+0200 | 2030-01-02T01:04:05.500Z",
                "2030-01-02 03:04:05+02 | 2030-01-02T01:04:05Z",
                "2030-01-02 03:04 | 2030-01-02T02:04:00Z",
                "2030-01-02 | 2030-01-01T23:00:00Z"
            })
    void readsTimesAsPeopleAndToolsWriteThem(String text, Instant time) {
        assertThat(AtOption.parse(text, NOW, OSLO)).isEqualTo(time);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "10", "-5m", "1.5h", "yesterday", "2030-02-30", "2030-01-02T25:00", "+999999999-01-01T00:00Z"
            })
    void refusesAnythingElseWithAnExample(String text) {
        assertThatThrownBy(() -> AtOption.parse(text, NOW, OSLO))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining("10m");
    }
}
