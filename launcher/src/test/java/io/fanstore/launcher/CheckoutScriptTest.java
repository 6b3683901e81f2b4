package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs the checkout's {@code bin/fanstore} beside a pretended build. */
@DisabledOnOs(OS.WINDOWS)
class CheckoutScriptTest {
    private static final Instant BUILT = Instant.parse("2100-01-01T00:00:00Z");

    @TempDir
    Path root;

    @Test
    void aBuildThatIsOlderThanItsSourcesSaysSoAndStillRuns() throws Exception {
        write("bin/fanstore", Files.readString(Path.of("../bin/fanstore")));
        assertThat(write("dist/target/fanstore/bin/fanstore", "#!/bin/sh\necho ran\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        Path source = write("host/src/main/A.java", "");
        Files.setLastModifiedTime(
                Files.createDirectories(root.resolve("dist/target/fanstore/bundles")), FileTime.from(BUILT));

        changeAfterBuild(write("host/src/test/ATest.java", ""));
        assertThat(run()).isEqualTo("ran\n");

        changeAfterBuild(source);
        assertThat(run()).startsWith("The sources have changed").endsWith("ran\n");
    }

    private Path write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        return Files.writeString(root.resolve(file), text);
    }

    private static void changeAfterBuild(Path file) throws IOException {
        Files.setLastModifiedTime(file, FileTime.from(BUILT.plusSeconds(10)));
    }

    private String run() throws IOException {
        Process script = new ProcessBuilder("sh", root.resolve("bin/fanstore").toString())
                .redirectErrorStream(true)
                .start();
        return new String(script.getInputStream().readAllBytes(), UTF_8);
    }
}
