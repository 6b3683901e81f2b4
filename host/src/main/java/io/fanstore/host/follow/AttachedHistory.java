package io.fanstore.host.follow;

import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.TimeRange;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The past of an archive that this host follows. */
record AttachedHistory(CallThread calls) implements CopyHistory {
    @Override
    public List<Moment> history(Instant from) throws IOException, InterruptedException {
        return calls.call(copy -> List.copyOf(copy.archive().history(from)));
    }

    @Override
    public List<TimeRange> keptRanges() throws IOException, InterruptedException {
        return calls.call(copy -> List.copyOf(copy.archive().keptRanges()));
    }

    @Override
    public Moment momentAt(Instant time) throws IOException, InterruptedException {
        return calls.call(copy -> copy.archive().momentAt(time));
    }

    @Override
    public Set<String> collectionsAt(Instant time) throws IOException, InterruptedException {
        return calls.call(copy -> Set.copyOf(copy.archive().collectionsAt(time)));
    }

    @Override
    public List<Entry> scanAt(Instant time, String collection, String fromKey, int limit)
            throws IOException, InterruptedException {
        return calls.call(copy -> List.copyOf(copy.archive().scanAt(time, collection, fromKey, limit)));
    }

    @Override
    public boolean hadSameCollections(Instant time) throws IOException, InterruptedException {
        return calls.call(copy -> copy.hadSameCollections(time));
    }

    @Override
    public Optional<String> checkPast(String from) throws IOException, InterruptedException {
        return calls.call(copy -> copy.archive().checkPast(from));
    }
}
