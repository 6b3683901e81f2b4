package io.fanstore.host.cluster;

import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Passes each call to the table of the journal that is in force at the time. */
record MovableBackendTable(MovableJournal journal) implements BackendTable {
    @Override
    public List<KnownBackend> load() {
        return journal.call(now -> now.backends().load());
    }

    @Override
    public void save(KnownBackend backend) {
        journal.run(now -> now.backends().save(backend));
    }

    @Override
    public void remove(String backend) {
        journal.run(now -> now.backends().remove(backend));
    }

    @Override
    public void addRefusals(String backend, Map<Long, String> reasons) {
        journal.run(now -> now.backends().addRefusals(backend, reasons));
    }

    @Override
    public void removeRefusals(String backend, Collection<Long> sequences) {
        journal.run(now -> now.backends().removeRefusals(backend, sequences));
    }

    @Override
    public void clearRefusals(String backend) {
        journal.run(now -> now.backends().clearRefusals(backend));
    }

    @Override
    public Optional<Refusals> refusals(String backend, long first, long last) {
        return journal.call(now -> now.backends().refusals(backend, first, last));
    }

    @Override
    public List<Row> refusedRows(String backend, long after, int limit) {
        return journal.call(now -> now.backends().refusedRows(backend, after, limit));
    }
}
