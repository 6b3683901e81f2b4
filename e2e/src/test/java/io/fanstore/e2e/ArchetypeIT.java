package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An author's first ten minutes: generate a back end, build it, and drop it into a running host. */
class ArchetypeIT {

    private static final String VERSION = System.getProperty("fanstore.version");

    @TempDir
    Path folder;

    private final List<Path> links = new ArrayList<>();

    /** JUnit would print a warning for each. */
    @AfterEach
    void deleteLinks() throws IOException {
        for (Path link : links) {
            Files.delete(link);
        }
    }

    @Test
    void aGeneratedBackEndPassesTheContractAndIsFilledByARunningHost() throws Exception {
        Path repository = repositoryWithThisBuild();
        Path project = folder.resolve("backend-demo");

        maven(
                repository,
                folder,
                "org.apache.maven.plugins:maven-archetype-plugin:3.4.1:generate",
                "-DarchetypeCatalog=internal",
                "-DarchetypeGroupId=io.fanstore",
                "-DarchetypeArtifactId=archetype",
                "-DarchetypeVersion=" + VERSION,
                "-DgroupId=com.example",
                "-DartifactId=backend-demo",
                "-Dversion=1.0.0");
        assertThat(maven(repository, project, "verify"))
                .containsPattern(
                        "Tests run: [1-9][0-9], Failures: 0, Errors: 0, Skipped: 0.* com.example.ContractTest");

        try (var host = new InProcessHost(folder)) {
            Storage storage = host.storage();
            storage.put("people", "ada lovelace", Document.parse("{\"born\":1815}"));

            Files.copy(
                    project.resolve("target/backend-demo-1.0.0.jar"), folder.resolve("home/deploy/backend-demo.jar"));

            await().atMost(Installation.PATIENCE)
                    .untilAsserted(() -> assertThat(storage.backends())
                            .anyMatch(backend ->
                                    backend.name().equals("demo") && backend.state() == BackendStatus.State.IN_SYNC));
        }
        try (Stream<Path> parts = Files.list(folder.resolve("home/data/demo/people"))) {
            assertThat(parts.findFirst().orElseThrow())
                    .hasExtension("demo")
                    .hasContent("ada+lovelace={\"born\":1815}\n");
        }
    }

    /**
     * Makes a local Maven repository of links to the real one, but with this build's artifacts for Fanstore's. So the
     * nested builds download nothing twice, and nothing is installed for other projects to find.
     */
    private Path repositoryWithThisBuild() throws IOException {
        Path real = Path.of(System.getProperty("localRepository"));
        Path repository = folder.resolve("repository");
        linkAllBut("io", real, repository);
        linkAllBut("fanstore", real.resolve("io"), repository.resolve("io"));
        Path group = repository.resolve("io/fanstore");
        install(Path.of("../pom.xml"), group, "fanstore", ".pom");
        for (String module : List.of("api", "backend-files", "testkit", "archetype")) {
            install(Path.of("..", module, "pom.xml"), group, module, ".pom");
            install(Path.of("..", module, "target", module + "-" + VERSION + ".jar"), group, module, ".jar");
        }
        return repository;
    }

    private void linkAllBut(String excepted, Path from, Path to) throws IOException {
        Files.createDirectories(to);
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(from, entry -> !entry.endsWith(excepted))) {
            for (Path entry : entries) {
                links.add(Files.createSymbolicLink(to.resolve(entry.getFileName()), entry));
            }
        }
    }

    private static void install(Path file, Path group, String artifact, String extension) throws IOException {
        Path version = Files.createDirectories(group.resolve(artifact).resolve(VERSION));
        Files.copy(file, version.resolve(artifact + "-" + VERSION + extension));
    }

    private String maven(Path repository, Path directory, String... arguments) throws Exception {
        String program = Path.of(System.getProperty("maven.home"), "bin", "mvn").toString();
        var words = new ArrayList<>(List.of(program, "--batch-mode", "-Dmaven.repo.local=" + repository));
        String settings = System.getProperty("maven.settings");
        if (Files.exists(Path.of(settings))) {
            words.addAll(List.of("--settings", settings));
        }
        words.addAll(List.of(arguments));
        Path log = Files.createTempFile(folder, "maven", ".log");
        var command = new ProcessBuilder(words)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        command.environment().put("JAVA_HOME", System.getProperty("java.home"));
        command.environment().merge("MAVEN_OPTS", "-XX:TieredStopAtLevel=1", (given, quick) -> given + " " + quick);
        Process maven = command.start();
        try {
            assertThat(maven.waitFor(5, TimeUnit.MINUTES)).as("Maven ends").isTrue();
        } finally {
            maven.destroyForcibly();
        }
        assertThat(Files.readString(log)).contains("BUILD SUCCESS");
        return Files.readString(log);
    }
}
