package io.fanstore.host.follow;

import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.support.PaceSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A connection, with what its service properties say of it.
 *
 * @param name unique among the back ends that are followed
 * @param type its kind
 * @param tags its labels
 * @param collections the only ones that it keeps, sorted, or none for all
 * @param directory where it would keep files
 * @param connection the back end itself
 * @param pace how long its follower may rest
 * @param lease under which this host calls it, if its copy is shared
 */
public record Backend(
        String name,
        String type,
        List<String> tags,
        List<String> collections,
        Path directory,
        Connection connection,
        PaceSettings pace,
        Optional<Lease> lease) {

    public Backend(
            String name,
            String type,
            List<String> tags,
            List<String> collections,
            Path directory,
            Connection connection) {
        this(name, type, tags, collections, directory, connection, PaceSettings.DEFAULT, Optional.empty());
    }

    public static Backend of(BackendSettings settings, Connection connection) {
        List<String> collections = settings.collections().stream().sorted().toList();
        return new Backend(
                settings.name(), settings.type(), settings.tags(), collections, settings.directory(), connection);
    }

    public Backend pacedBy(PaceSettings settings) {
        return new Backend(name, type, tags, collections, directory, connection, settings, lease);
    }

    public Backend under(Lease lease) {
        return new Backend(name, type, tags, collections, directory, connection, pace, Optional.of(lease));
    }

    boolean isArchive() {
        return connection instanceof ArchiveConnection;
    }

    public boolean keeps(String collection) {
        return collections.isEmpty() || collections.contains(collection);
    }

    /** Tells whether a call to the one must not overlap a call to the other. */
    @SuppressWarnings("ReferenceEquality") // It is the object that cannot take two calls, whatever it equals.
    boolean clashesWith(Backend other) {
        return name.equals(other.name) || connection == other.connection;
    }
}
