package io.fanstore.host.follow;

import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.TimeRange;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The past of a copy that keeps it. A method with no comment is that of {@link ArchiveConnection} with the same name. */
public interface CopyHistory {
    List<Moment> history(Instant from) throws IOException, InterruptedException;

    List<TimeRange> keptRanges() throws IOException, InterruptedException;

    Moment momentAt(Instant time) throws IOException, InterruptedException;

    Set<String> collectionsAt(Instant time) throws IOException, InterruptedException;

    List<Entry> scanAt(Instant time, String collection, String fromKey, int limit)
            throws IOException, InterruptedException;

    /** Tells whether the archive was, at a kept time, set to keep the collections that it is set to keep now. */
    boolean hadSameCollections(Instant time) throws IOException, InterruptedException;

    Optional<String> checkPast(String from) throws IOException, InterruptedException;
}
