package io.fanstore.example.program;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProgramsIT {

    @TempDir
    Path folder;

    @Test
    void theOneJarReadsItsInputPrintsOnlyItsOwnOutputAndEndsByItself() throws Exception {
        assertThat(run("ada\ngrace\nada\n")).containsExactly("visits/grace {\"count\":1}", "visits/ada {\"count\":2}");
        assertThat(run("ada\n")).containsExactly("visits/ada {\"count\":3}");

        try (Stream<Path> parts = Files.list(folder.resolve("home/data/text/visits"))) {
            assertThat(parts.findFirst().orElseThrow()).hasContent("ada\t{\"count\":3}\ngrace\t{\"count\":1}\n");
        }
    }

    @Test
    void theTrackerFindsItsUserAgainAndListsOpenIssuesNewestFirst() throws Exception {
        String[] tracker = {"-cp", "target/visits.jar", Tracker.class.getName()};

        assertThat(run("", tracker)).containsExactly("Punch the cards", "Oil the engine");
        assertThat(run("", tracker))
                .containsExactly("Punch the cards", "Oil the engine", "Punch the cards", "Oil the engine");
    }

    private List<String> run(String input) throws Exception {
        return run(input, "-jar", "target/visits.jar");
    }

    /** Returns standard output and standard error together. */
    private List<String> run(String input, String... program) throws Exception {
        var java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+IgnoreUnrecognizedVMOptions",
                        "--sun-misc-unsafe-memory-access=allow")
                .redirectInput(Files.writeString(folder.resolve("in"), input).toFile())
                .redirectOutput(folder.resolve("out").toFile())
                .redirectErrorStream(true);
        java.command().addAll(List.of(program));
        java.command().add(folder.resolve("home").toString());
        java.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        Process process = java.start();
        try {
            assertThat(process.waitFor(90, SECONDS)).as("the program ends").isTrue();
        } finally {
            process.destroyForcibly();
        }
        List<String> output = Files.readAllLines(folder.resolve("out"));
        assertThat(process.exitValue()).as(output.toString()).isZero();
        return output;
    }
}
