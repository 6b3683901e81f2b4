package io.fanstore.host.cluster;

import io.fanstore.api.Document;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.host.follow.Backend;
import io.fanstore.host.secrets.Secrets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The settings of a shared copy that all hosts must agree on. They hold no secret.
 *
 * @param json an object with its fields in order, so that equal settings are equal text
 */
public record CopySettings(String json) {
    /** Properties that OSGi adds, and settings that may rightly differ between hosts. */
    private static final Pattern PASSED_OVER = Pattern.compile(
            "(service|component|osgi|felix|fanstore\\.backend)\\..*|\\..*|.*\\.target|objectClass|collections|shared"
                    + "|tags|timeout|user|write-budget|max-lag");

    /** Returns the settings of a back end, if it is one that hosts share. */
    public static Optional<CopySettings> of(Backend backend, Map<String, Object> properties) {
        Optional<String> location =
                backend.connection() instanceof SharedConnection shared ? shared.sharedLocation() : Optional.empty();
        Object chosen = properties.get(Connection.SHARED);
        if (!(chosen == null ? location.isPresent() : Boolean.parseBoolean(chosen.toString()))) {
            return Optional.empty();
        }
        var settings = new TreeMap<String, Object>(
                Map.of("type", backend.type(), "collections", String.join(",", backend.collections())));
        if (location.isPresent()) {
            settings.put("location", location.get());
        } else {
            properties.forEach((name, value) -> {
                if (!PASSED_OVER.matcher(name).matches() && !Secrets.isSecretName(name)) {
                    settings.putIfAbsent(
                            name,
                            Secrets.mask(value instanceof Object[] array ? Arrays.toString(array) : value.toString()));
                }
            });
        }
        return Optional.of(new CopySettings(Document.of(settings).toJson()));
    }

    /** Returns the names of the settings in which two differ. */
    List<String> differencesFrom(CopySettings other) {
        Map<String, ?> mine = Document.parse(json).toMap();
        Map<String, ?> theirs = Document.parse(other.json).toMap();
        return Stream.concat(mine.keySet().stream(), theirs.keySet().stream())
                .distinct()
                .filter(name -> !Objects.equals(mine.get(name), theirs.get(name)))
                .toList();
    }
}
