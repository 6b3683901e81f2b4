package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** A stock Apache Karaf with Fanstore in it, as docs/karaf.md sets it up, and driven through its console. */
final class Karaf implements AutoCloseable {

    private static final Path ARCHIVE = Path.of("target/apache-karaf.tar.gz").toAbsolutePath();
    private static final String PROMPT = "root()>";

    /** The jars of {@code system/} that Karaf lacks. It has its own Configuration Admin and Gogo. */
    private static final List<String> BUNDLES = List.of(
            "org.osgi.service.component",
            "org.apache.felix.scr",
            "sqlite-jdbc",
            "jackson-core",
            "fastcsv",
            "picocli",
            "stax2-api",
            "woodstox-core",
            "api",
            "backend-files",
            "host");

    private final Path root;
    private final Path console;
    private Process process;

    /** Unpacks Karaf into an empty folder, and does not start it. */
    Karaf(Path root) throws IOException, InterruptedException {
        this.root = root;
        this.console = root.resolve("console.txt");
        Process tar = new ProcessBuilder("tar", "-xzf", ARCHIVE.toString(), "--strip-components=1")
                .directory(root.toFile())
                .start();
        assertThat(tar.waitFor()).as("tar's status").isZero();
        keepOffTheNetwork();

        set("custom.properties", "fanstore.home=${karaf.base}/fanstore");
        set("custom.properties", "fanstore.shipped=" + Installation.ROOT.resolve("bundles"));
        for (String bundle : BUNDLES) {
            Files.copy(Installation.ROOT.resolve("system/" + bundle + ".jar"), deploy().resolve(bundle + ".jar"));
        }
    }

    /** Karaf's own deploy folder. */
    Path deploy() {
        return root.resolve("deploy");
    }

    /** Fanstore's home. */
    Path home() {
        return root.resolve("fanstore");
    }

    /** Starts Karaf, and returns once it has the {@code store:} commands. */
    void start() throws IOException {
        var builder = new ProcessBuilder(root.resolve("bin/karaf").toString())
                .redirectErrorStream(true)
                .redirectOutput(console.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("KARAF_"));
        builder.environment().put("KARAF_EXEC", "exec");
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -Dfile.encoding=UTF-8");
        builder.environment().put("LC_ALL", "C.UTF-8");
        process = builder.start();
        Site.soon().until(() -> screen().contains(PROMPT));
        Site.soon().until(() -> run("store:help").contains("Stores a record"));
    }

    /** Types a line at the console, and returns what it printed, errors included. */
    String run(String line) throws IOException {
        int from = screen().length();
        // The console echoes what is typed, and only the command itself prints these two words with one space.
        process.getOutputStream().write((line + "\nshell:echo line  done\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        Site.soon().until(() -> screen().indexOf("line done", from) >= 0);
        String screen = screen();
        return screen.substring(from, screen.indexOf("line done", from))
                .lines()
                // Standard error may come in the middle of the line that has the prompt and the echo.
                .map(printed -> printed.replaceAll("\\S*" + Pattern.quote(PROMPT), "")
                        .replace(line, "")
                        .replace("shell:echo line  done", "")
                        .strip())
                .filter(printed -> !printed.isEmpty())
                .collect(joining("\n"));
    }

    /** Shuts Karaf down in good order. */
    void stop() throws IOException {
        process.getOutputStream().write("system:shutdown -f\n".getBytes(UTF_8));
        process.getOutputStream().flush();
        Site.soon().until(() -> !process.isAlive());
    }

    /** Kills Karaf, if it runs. */
    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    /** No SSH, no JMX, no shutdown port, and no repository but Karaf's own {@code system/}. */
    private void keepOffTheNetwork() throws IOException {
        Path features = root.resolve("etc/org.apache.karaf.features.cfg");
        Files.writeString(features, Files.readString(features).replaceAll("(?m)^ +(ssh|management)/.*\\R", ""));
        set("custom.properties", "karaf.shutdown.port=-1");
        set("org.ops4j.pax.url.mvn.cfg", "org.ops4j.pax.url.mvn.repositories=");
        set("org.ops4j.pax.url.mvn.cfg", "org.ops4j.pax.url.mvn.offline=true");
        set("org.ops4j.pax.url.mvn.cfg", "org.ops4j.pax.url.mvn.localRepository=${karaf.data}/repository");
    }

    private void set(String file, String setting) throws IOException {
        Files.writeString(root.resolve("etc").resolve(file), "\n" + setting + "\n", APPEND);
    }

    /** Returns the console's output so far, less its colours. */
    private String screen() throws IOException {
        return new String(Files.readAllBytes(console), UTF_8).replaceAll("\033\\[[0-9;]*m", "");
    }
}
