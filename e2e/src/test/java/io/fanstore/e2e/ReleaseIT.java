package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The archives, as someone who has only them and a Java runtime would use them. */
class ReleaseIT {

    private static final String NAME = "fanstore-" + System.getProperty("fanstore.version");
    private static final Path ARCHIVES = Path.of("../dist/target").toAbsolutePath();

    @TempDir
    static Path folder;

    private static Path installed;

    @BeforeAll
    static void unpack() throws IOException {
        Files.copy(ARCHIVES.resolve(NAME + ".tar.gz"), folder.resolve("release.tar.gz"));
        sh("mkdir 'My Programs 100%' && tar -xzf release.tar.gz -C My* && chmod -R a-w My*");
        installed = folder.resolve("My Programs 100%").resolve(NAME);
    }

    @AfterAll
    static void allowCleaningUp() {
        sh("chmod -R u+w My*");
    }

    @Test
    void itRunsTheMainJobReadOnlyUnderSpacesAndThroughLinks() throws IOException {
        Path links = Files.createDirectories(folder.resolve("some links"));
        Files.createSymbolicLink(links.resolve("current"), installed);
        Files.createSymbolicLink(links.resolve("fanstore"), Path.of("current/bin/fanstore"));
        Files.writeString(folder.resolve("commands"), """
                import people 'some links/current/examples/people.csv'
                add yaml
                add jdbc
                put people zoe name=Zo\u00eb
                sync
                get people zoe --from xml
                get people zoe --from yaml
                get people zoe --from jdbc
                verify
                """);
        // Permissions do not bind root, so the folder is also compared with itself.
        Map<Path, FileTime> before = modificationTimes();

        String output = sh("'some links/fanstore' < commands");

        assertThat(output.lines()).filteredOn(line -> line.contains("Zo\u00eb")).hasSize(3);
        assertThat(folder.resolve("home/data/text/people")).isNotEmptyDirectory();
        assertThat(modificationTimes()).isEqualTo(before);
    }

    @Test
    void theZipHoldsWhatTheTarDoesWithAScriptForEachSystem() throws IOException {
        try (FileSystem zip =
                FileSystems.newFileSystem(ARCHIVES.resolve(NAME + ".zip"), Map.of("enablePosixFileAttributes", true))) {
            Path root = zip.getPath(NAME);
            assertThat(files(root)).isEqualTo(files(installed)).contains("LICENSE", "docs/install.md");
            for (String file : files(root)) {
                assertThat(Files.mismatch(root.resolve(file), installed.resolve(file)))
                        .as(file)
                        .isEqualTo(-1);
            }
            assertThat(Files.getPosixFilePermissions(root.resolve("bin/fanstore")))
                    .contains(PosixFilePermission.OTHERS_EXECUTE);
            assertThat(Files.readString(root.resolve("bin/fanstore.cmd"))).startsWith("@echo off\r\n");
        }
    }

    @Test
    void theNoticesNameExactlyTheLibrariesThatAreShipped() throws IOException {
        var libraries = new ArrayList<String>();
        for (String file : files(installed)) {
            if (file.endsWith(".jar")) {
                try (var jar = new JarFile(installed.resolve(file).toFile())) {
                    if (jar.stream()
                            .map(JarEntry::getName)
                            .anyMatch(name -> name.endsWith(".class") && !name.startsWith("io/fanstore/"))) {
                        libraries.add(file);
                    }
                    jar.stream()
                            .filter(entry -> entry.getName().endsWith(".jar"))
                            .forEach(entry -> libraries.add(
                                    file + " -> " + Path.of(entry.getName()).getFileName()));
                }
            }
        }

        assertThat(Files.readAllLines(installed.resolve("THIRD-PARTY-NOTICES.txt")).stream()
                        .filter(line -> line.endsWith(".jar"))
                        .map(String::strip))
                .containsExactlyInAnyOrderElementsOf(libraries);
    }

    @ParameterizedTest
    @CsvSource({
        "api, io/fanstore/api/Storage",
        "backend-files, io/fanstore/backend/files/Format",
        "testkit, io/fanstore/testkit/ConnectionContract"
    })
    void whatProgrammersDependOnComesWithSourcesAndJavadoc(String module, String type) throws IOException {
        String stem = "../" + module + "/target/" + NAME.replace("fanstore", module);
        try (var sources = new JarFile(stem + "-sources.jar");
                var javadoc = new JarFile(stem + "-javadoc.jar")) {
            assertThat(sources.getEntry(type + ".java")).isNotNull();
            assertThat(javadoc.getEntry(type + ".html")).isNotNull();
        }
    }

    private static String sh(String script) {
        try (var shell = new Installation(folder)) {
            Installation.Result result = shell.sh(script);
            assertThat(result.status()).as(result.toString()).isZero();
            return result.out();
        }
    }

    private static List<String> files(Path root) throws IOException {
        try (Stream<Path> tree = Files.walk(root)) {
            return tree.filter(Files::isRegularFile)
                    .map(file -> root.relativize(file).toString())
                    .sorted()
                    .toList();
        }
    }

    private static Map<Path, FileTime> modificationTimes() throws IOException {
        var times = new HashMap<Path, FileTime>();
        try (Stream<Path> tree = Files.walk(installed)) {
            for (Path file : tree.toList()) {
                times.put(file, Files.getLastModifiedTime(file));
            }
        }
        return times;
    }
}
