package io.fanstore.host.store;

import io.fanstore.api.Commit;
import io.fanstore.api.StorageException;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.util.Optional;

/**
 * Commits a staging only when every record that it destroys is on disk somewhere else.
 *
 * <p>The records are kept aside while other writers go on, and the journal refuses the commit if one of them has been
 * written again since. Those are then kept too, and the commit is tried again. From the second try on, this host's other
 * writers wait, so only a writer on another host can make that one fail.
 */
final class AsideCommit {
    private static final int MOST_TRIES = 20;

    private final Journal journal;
    private final StoreGate gate;
    private final Staging staging;
    private final AsideRecords aside;
    /** The records that were last written up to this number have been kept. */
    private long keptUpTo;

    AsideCommit(Journal journal, StoreGate gate, Staging staging, AsideRecords aside) {
        this.journal = journal;
        this.gate = gate;
        this.staging = staging;
        this.aside = aside;
    }

    Commit run() {
        Optional<Commit> commit = keepAndCommit(false);
        for (int tries = 1; commit.isEmpty() && tries < MOST_TRIES; tries++) {
            try (StoreGate.Pass alone = gate.holdBackWriters()) {
                commit = keepAndCommit(true);
            }
        }
        return commit.orElseThrow(() -> new StorageException(
                "nothing was changed, because others kept writing to these records while they were being kept aside:"
                        + " try again, or give --no-aside"));
    }

    private Optional<Commit> keepAndCommit(boolean again) {
        long head = journal.head().sequence();
        try {
            if (again) {
                // These records may be in the open file already, and a file cannot have a key twice.
                aside.keep();
            }
            staging.forEachReplaced(keptUpTo, aside::add);
            // The file stays open, so that all the batches of an import share one.
            aside.sync();
        } catch (IOException e) {
            throw new StorageException(
                    "nothing was changed, because the records could not be kept aside (%s): check the disk, or give --no-aside"
                            .formatted(Reasons.of(e)),
                    e);
        }
        keptUpTo = head;
        return staging.commitUnlessReplacing(keptUpTo);
    }
}
