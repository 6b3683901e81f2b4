package io.fanstore.host.cluster;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.StorageException;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.postgres.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** The file {@code etc/fanstore.journal.cfg}. A home that has it uses a shared journal, and never its own. */
public final class JournalSettings {
    private static final String PID = "fanstore.journal";

    private final ConfigFolder config;
    private final Path file;

    public JournalSettings(ConfigFolder config, Home home) {
        this.config = config;
        this.file = home.etc().resolve(PID + ".cfg");
    }

    boolean exist() {
        return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    }

    Path file() {
        return file;
    }

    /** Returns a supplier of what the file says at the time. While the file is wrong or gone, it gives what it last said. */
    Supplier<Location> follow() {
        var latest = new AtomicReference<>(read());
        return () -> {
            try {
                latest.set(read());
            } catch (StorageException reportedByConfig) {
                // The last good settings stay in force.
            }
            return requireNonNull(latest.get());
        };
    }

    /** Returns what the file would say with these settings in it. */
    Location check(Map<String, String> settings) throws IOException {
        return location(config.check(PID, settings));
    }

    void write(Map<String, String> settings) throws IOException, InterruptedException {
        config.edit(PID, settings, List.of());
    }

    private Location read() {
        try {
            return location(config.read(PID));
        } catch (IOException e) {
            throw new StorageException("the shared journal cannot be opened: " + e.getMessage(), e);
        }
    }

    private static Location location(Map<String, Object> settings) {
        return new Location(
                String.valueOf(settings.get("url")),
                settings.getOrDefault("user", "").toString(),
                settings.getOrDefault("password", "").toString(),
                settings.getOrDefault("schema", Location.DEFAULT_SCHEMA).toString(),
                settings.get("timeout") instanceof Integer seconds
                        ? Duration.ofSeconds(seconds)
                        : Location.DEFAULT_TIMEOUT);
    }
}
