package io.fanstore.host.config;

import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.SavedText;
import io.fanstore.host.folders.Stamp;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * A file in {@code etc/} that is meant as a configuration.
 *
 * @param text what it holds
 * @param fault why it could not be read, or empty
 */
record Source(ConfigText text, String fault) {

    private static final int LARGEST = 1 << 20;

    private static final Stamp NOT_A_FILE = new Stamp(0, "not-a-file");

    /** Gives nothing for files that are not meant as configurations. */
    static final Listing.Reader<Optional<Source>> READER = new Listing.Reader<>() {
        /** A broken link or a folder in the place of the server's file is a fault: no file would mean plain HTTP. */
        @Override
        public Optional<Stamp> stamp(Path file) {
            Optional<Stamp> stamp = Stamp.of(file);
            return stamp.isEmpty() && file.endsWith(Pids.HTTP_FILE) && Files.exists(file, LinkOption.NOFOLLOW_LINKS)
                    ? Optional.of(NOT_A_FILE)
                    : stamp;
        }

        @Override
        public Optional<Source> read(Path file, Stamp stamp) throws IOException {
            if (stamp.equals(NOT_A_FILE)) {
                return unreadable(file, Files.isSymbolicLink(file) ? "the link leads to no file" : "it is not a file");
            }
            String name = file.getFileName().toString();
            if (name.endsWith(ConfigText.EXTENSION)) {
                return Optional.of(new Source(text(file), ""));
            }
            return name.toLowerCase(Locale.ROOT).matches(".*\\.cfg(\\.txt)?")
                    ? faulty(file, "only files that end in .cfg are read; rename it")
                    : Optional.empty();
        }

        @Override
        public Optional<Source> unreadable(Path file, String cause) {
            return faulty(file, "it cannot be read (" + cause + ")");
        }

        private Optional<Source> faulty(Path file, String fault) {
            return Optional.of(new Source(new ConfigText(file.getFileName().toString(), ""), fault));
        }
    };

    static ConfigText text(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(LARGEST + 1);
            if (bytes.length > LARGEST) {
                throw new IOException("a configuration is at most 1 MiB");
            }
            return new ConfigText(file.getFileName().toString(), SavedText.decode(bytes));
        }
    }
}
