package io.fanstore.host.store;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.util.Optional;

/** A large write that commits only if the store is still open by then. */
record GatedStaging(Staging staging, StoreGate gate) implements Staging {
    @Override
    public void add(Change change, long line) {
        staging.add(change, line);
    }

    @Override
    public Counts count() {
        return staging.count();
    }

    @Override
    public Commit commit() {
        return gate.write(staging::commit);
    }

    @Override
    public void forEachReplaced(long after, Keeper keeper) throws IOException {
        staging.forEachReplaced(after, keeper);
    }

    @Override
    public Optional<Commit> commitUnlessReplacing(long after) {
        return gate.tryWrite(() -> staging.commitUnlessReplacing(after));
    }

    @Override
    public Commit commitRestoring(Position source, long asOf) {
        return gate.write(() -> staging.commitRestoring(source, asOf));
    }

    @Override
    public void close() {
        staging.close();
    }
}
