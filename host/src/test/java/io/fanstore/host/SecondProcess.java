package io.fanstore.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a main class of the tests in another JVM, where the system's calls can be made to fail. */
public final class SecondProcess {

    private final Path scratch;
    private final List<String> prefix = new ArrayList<>();
    private final ProcessBuilder builder = new ProcessBuilder();

    public SecondProcess(Path scratch) {
        this.scratch = scratch;
    }

    /**
     * Has strace tamper with some system calls, in the syntax of its option {@code inject}. If there are paths, only the
     * calls on those count. The test is skipped on a machine where strace does not work.
     */
    public SecondProcess injecting(String calls, String fault, Path... paths) throws InterruptedException {
        assumeTrue(straceWorks(), "this test needs strace");
        prefix.addAll(
                List.of("strace", "-f", "-o", scratch.resolve("strace.txt").toString()));
        prefix.addAll(List.of("-e", "trace=" + calls, "-e", "inject=" + calls + ":" + fault));
        for (Path path : paths) {
            prefix.addAll(List.of("-P", path.toString()));
        }
        return this;
    }

    public SecondProcess withVariable(String name, String value) {
        builder.environment().put(name, value);
        return this;
    }

    /** Waits for the process to end, and returns the lines that it printed. */
    public List<String> run(Class<?> main, String... arguments) throws IOException, InterruptedException {
        var command = new ArrayList<>(prefix);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Dorg.sqlite.tmpdir=" + scratch,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(List.of(arguments));
        Path out = scratch.resolve("out.txt");
        Process process = builder.command(command)
                .redirectOutput(out.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("it has ended").isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        return Files.readAllLines(out);
    }

    private static boolean straceWorks() throws InterruptedException {
        try {
            return new ProcessBuilder("strace", "-o", "/dev/null", "true")
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException notInstalled) {
            return false;
        }
    }
}
