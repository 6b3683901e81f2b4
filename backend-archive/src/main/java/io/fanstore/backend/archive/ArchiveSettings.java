package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An instance's settings. Each is checked when it is used. */
final class ArchiveSettings {
    static final String DEFAULT_KEEP = "7d";

    private static final Pattern URL = Pattern.compile("s3://([A-Za-z0-9][A-Za-z0-9._-]*)(?:/+(.*?))?/*");
    private static final Pattern KEEP = Pattern.compile("([1-9][0-9]{0,5})([smhd])");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);

    private final Path directory;
    private final Map<String, ?> properties;

    ArchiveSettings(Path directory, Map<String, ?> properties) {
        this.directory = directory;
        this.properties = new HashMap<>(properties);
    }

    Duration keep() throws IOException {
        String text = text("keep").orElse(DEFAULT_KEEP);
        Matcher keep = KEEP.matcher(text);
        if (!keep.matches()) {
            throw new IOException("the setting keep is a number and s, m, h or d, such as 7d, and not " + text);
        }
        return Duration.of(Long.parseLong(keep.group(1)), requireNonNull(UNITS.get(keep.group(2))));
    }

    /** Returns the bucket that the settings name, without connecting to it. */
    Bucket bucket() throws IOException {
        if (text("url").isPresent()) {
            return new S3Bucket(address());
        }
        for (String setting : List.of("endpoint", "region", "access-key", "secret-key")) {
            if (text(setting).isPresent()) {
                throw new IOException("there is a setting " + setting + " but no url: set url to s3://BUCKET/PREFIX");
            }
        }
        return new FolderBucket(directory);
    }

    /** Hosts must agree on {@code keep} too, or the one with the shortest would cut the past short for all. */
    Optional<String> sharedLocation() {
        try {
            return Optional.of(address() + ", kept for " + keep());
        } catch (IOException notInS3OrWrong) {
            return Optional.empty();
        }
    }

    private S3Address address() throws IOException {
        Matcher url = URL.matcher(text("url").orElse(""));
        if (!url.matches()) {
            throw new IOException("the setting url has the form s3://BUCKET/PREFIX; leave it out to use a folder");
        }
        Optional<URI> endpoint = endpoint();
        String prefix = requireNonNullElse(url.group(2), "");
        return new S3Address(
                url.group(1),
                prefix.isEmpty() ? "" : prefix + "/",
                endpoint,
                endpoint.isPresent() ? text("region").orElse("us-east-1") : required("region"),
                required("access-key"),
                required("secret-key"));
    }

    private Optional<URI> endpoint() throws IOException {
        Optional<String> text = text("endpoint");
        var wrong = new IOException("the setting endpoint has the form https://HOST or http://HOST:PORT");
        if (text.isPresent() && !text.get().matches("https?://[^/@?#]+(/[^?#]*)?")) {
            throw wrong;
        }
        try {
            return text.map(address -> URI.create(address.replaceFirst("/+$", "")));
        } catch (IllegalArgumentException e) {
            throw wrong;
        }
    }

    private String required(String setting) throws IOException {
        return text(setting).orElseThrow(() -> new IOException("an archive in S3 needs the setting " + setting));
    }

    private Optional<String> text(String setting) {
        return Optional.ofNullable(properties.get(setting))
                .map(value -> value.toString().strip())
                .filter(value -> !value.isEmpty());
    }
}
