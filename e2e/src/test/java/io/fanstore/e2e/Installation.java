package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Document;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** The built distribution on one home folder, run through {@code bin/fanstore} as a user would run it. */
final class Installation implements AutoCloseable {

    static final Path ROOT = Path.of("../dist/target/fanstore").toAbsolutePath().normalize();
    static final Duration PATIENCE = Duration.ofSeconds(90);

    /** How a command ended. */
    record Result(int status, String out, String err) {
        List<String> lines() {
            return out.lines().toList();
        }
    }

    /** A command that is under way. Its output goes to files, so it can never fill a pipe. */
    record Running(Process process, Path outFile, Path errFile) {
        String out() {
            return read(outFile);
        }

        Result end() {
            await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(() -> !process.isAlive());
            return new Result(process.exitValue(), out(), read(errFile));
        }
    }

    private final Path folder;
    private final Path home;
    private final Map<String, String> environment = new HashMap<>();
    private final List<Process> processes = new CopyOnWriteArrayList<>();
    private final AtomicInteger runs = new AtomicInteger();

    /** Commands run in the given folder, with {@code home} in it for their home. */
    Installation(Path folder) {
        this(folder, folder.resolve("home"));
    }

    Installation(Path folder, Path home) {
        this.folder = folder;
        this.home = home;
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("JAVA_OPTS", "-Xmx256m " + System.getProperty("test.jvm.options", ""));
    }

    /** Sets an environment variable for the commands to come. */
    Installation with(String variable, String value) {
        environment.put(variable, value);
        return this;
    }

    Path home() {
        return home;
    }

    Path deploy() {
        return home.resolve("deploy");
    }

    /** Returns what the first command on the home prints on standard error. */
    String newStoreNotice() {
        return "created a new, empty store in " + home + "\n";
    }

    /** Starts a host, and returns once it is ready. */
    Running serve() {
        Running host = start("serve");
        closeInput(host);
        await().pollInterval(Duration.ofMillis(20))
                .atMost(PATIENCE)
                .until(() -> host.out().contains("ready") || !host.process().isAlive());
        assertThat(host.process().isAlive())
                .as(() -> "serve ended: " + host.end())
                .isTrue();
        return host;
    }

    Result run(String... arguments) {
        return pipe("", arguments);
    }

    /** Runs a command that must succeed, and returns its output. */
    String ok(String... arguments) {
        Result result = run(arguments);
        assertThat(result.status())
                .as(() -> List.of(arguments) + " gave " + result)
                .isZero();
        return result.out();
    }

    /** Runs a command, or with no arguments the shell, on some input. */
    Result pipe(String input, String... arguments) {
        try {
            Path file = Files.writeString(scratch("in"), input);
            return start(command(arguments).redirectInput(file.toFile())).end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Starts a command, with its standard input left open. */
    Running start(String... arguments) {
        return start(command(arguments));
    }

    /** Runs a line of {@code sh}, in which {@code fanstore} is on the path and has this home. */
    Result sh(String script) {
        ProcessBuilder shell = command().command("sh", "-c", script);
        shell.environment().put("FANSTORE_HOME", home.toString());
        shell.environment().merge("PATH", ROOT.resolve("bin").toString(), (path, bin) -> bin + ":" + path);
        Running running = start(shell);
        closeInput(running);
        return running.end();
    }

    /** Returns what {@code backends --json} or {@code bundles --json} says, by the first field of each row. */
    Map<String, Map<?, ?>> table(String command) {
        var rows = new LinkedHashMap<String, Map<?, ?>>();
        for (Object row : (List<?>) Document.parse("{\"rows\":" + ok(command, "--json") + "}")
                .toMap()
                .get("rows")) {
            rows.put((String) ((Map<?, ?>) row).values().iterator().next(), (Map<?, ?>) row);
        }
        return rows;
    }

    /** Ends whatever is still running. */
    @Override
    public void close() {
        for (Process process : processes) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        }
    }

    private ProcessBuilder command(String... arguments) {
        var words = new ArrayList<>(List.of(ROOT.resolve("bin/fanstore").toString(), "--home", home.toString()));
        words.addAll(List.of(arguments));
        var builder = new ProcessBuilder(words).directory(folder.toFile());
        builder.environment().keySet().removeAll(Set.of("FANSTORE_HOME", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        builder.environment().putAll(environment);
        return builder;
    }

    private Running start(ProcessBuilder builder) {
        try {
            Path out = scratch("out");
            Path err = scratch("err");
            Process process = builder.redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            processes.add(process);
            return new Running(process, out, err);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path scratch(String stream) throws IOException {
        return Files.createTempFile(
                Files.createDirectories(folder.resolve("runs")), runs.incrementAndGet() + "-", "." + stream);
    }

    private static void closeInput(Running running) {
        try {
            running.process().getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
