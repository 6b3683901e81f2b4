package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(value = OS.LINUX, disabledReason = "the benchmarks read /proc")
class BenchmarksIT {

    /** All of them take minutes, so that is left to {@code benchmarks/run --smoke}. */
    @Test
    void theQuickBenchmarksStillRunAndGiveTheirFigures() throws Exception {
        var printed = new ByteArrayOutputStream();

        Main.run(Path.of("target"), Scale.SMOKE, List.of("puts", "wait"), new PrintStream(printed, true, UTF_8));

        List<String> rows = printed.toString(UTF_8).lines().skip(2).toList();
        assertThat(rows).allMatch(row -> row.matches("\\| [^|]+ \\| [0-9.,]+ \\(.*"));
        assertThat(rows)
                .filteredOn(row -> row.contains("≤") || row.contains("≥"))
                .hasSize(4);
    }
}
