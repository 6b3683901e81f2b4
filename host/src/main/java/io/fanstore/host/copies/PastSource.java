package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.CopyContent;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** A past state as the source of a restore. */
record PastSource(PastState state) implements RestoreSource, CopyContent {
    @Override
    public String name() {
        return state.name();
    }

    @Override
    public String arguments() {
        return state.arguments();
    }

    @Override
    public CopyContent content() {
        return this;
    }

    @Override
    public Position position() {
        return state.position();
    }

    @Override
    public boolean isEmpty() {
        return position().sequence() == 0;
    }

    @Override
    public void warn(Restore.Listener listener, boolean isIncomplete) {
        state.warnings().forEach(listener::notice);
    }

    @Override
    public List<String> keptCollections() {
        return state.keptCollections();
    }

    @Override
    public Set<String> collections() throws IOException, InterruptedException {
        return state.collections();
    }

    @Override
    public Pager<Entry> entries(String collection) {
        return new Pager<>(from -> scan(collection, from), Entry::key, "");
    }

    /** A restore may take damage in a copy for an edit by hand. The past is never edited. */
    private List<Entry> scan(String collection, String fromKey) throws IOException, InterruptedException {
        try {
            return state.scan(collection, fromKey, Pager.PAGE);
        } catch (DamagedCopyException damage) {
            throw new IOException(damage.getMessage(), damage);
        }
    }
}
