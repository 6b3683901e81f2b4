package io.fanstore.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The log of a host inside an application that sets up logging in its own way, as Spring Boot does. */
class LogFileTest {

    @TempDir
    Path home;

    @AfterEach
    void restoreLogging() throws IOException {
        LogManager.getLogManager().readConfiguration();
    }

    @Test
    void theApplicationsLevelDoesNotChangeWhatIsLogged() throws IOException {
        try (var log = new LogFile(new HomeFolder(home), false)) {
            Logger library = Logger.getLogger(log.logger().getName() + ".library");
            for (Level level : List.of(Level.ALL, Level.OFF)) {
                Logger.getLogger("").setLevel(level);
                library.fine("a request with its token");
                library.info("under " + level);
            }
        }

        assertThat(entries()).containsExactly("INFO under ALL", "INFO under OFF");
    }

    @Test
    void itOutlastsAResetOfLoggingAndEndsWithTheHost() throws IOException {
        var log = new LogFile(new HomeFolder(home), false);
        try (log) {
            LogManager.getLogManager().reset();
            log.logger().info("stopping");
            Logger.getLogger("").setLevel(Level.ALL);
            log.logger().fine("a request with its token");
        }

        assertThat(entries()).containsExactly("INFO stopping");
        assertThat(log.logger().getHandlers()).isEmpty();
        assertThat(home.resolve("log/fanstore.0.log.lck")).doesNotExist();
    }

    private List<String> entries() throws IOException {
        return Files.readAllLines(home.resolve("log/fanstore.0.log")).stream()
                .map(line -> line.substring(line.indexOf(' ') + 1))
                .toList();
    }
}
