package io.fanstore.host.cluster;

import io.fanstore.api.StorageException;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.journal.postgres.JournalMove;
import io.fanstore.host.journal.postgres.Location;
import io.fanstore.host.journal.postgres.PostgresJournal;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.store.StoreGate;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;

/** The two ways for a running home to come to a shared journal: bringing its store along, or joining one that is there. */
public final class Sharing {
    private final MovableJournal journal;
    private final JournalSettings settings;
    private final ThisHost host;
    private final StoreGate gate;
    private final LocalStorage storage;
    private final Followers followers;
    private final AllBackends backends;
    private final Lock oneAtATime = new ReentrantLock();

    public Sharing(
            MovableJournal journal,
            JournalSettings settings,
            ThisHost host,
            StoreGate gate,
            LocalStorage storage,
            Followers followers,
            AllBackends backends) {
        this.journal = journal;
        this.settings = settings;
        this.host = host;
        this.gate = gate;
        this.storage = storage;
        this.followers = followers;
        this.backends = backends;
    }

    private interface Work {
        void run(SqliteJournal own, Location location) throws IOException, InterruptedException;
    }

    /**
     * Moves the journal into an empty schema. Writes go on while most of it is copied, and wait during the last step.
     *
     * @param wanted the lines of the settings file
     * @param progress is told now and then how many rows have been copied
     * @return where the journal now is
     */
    public String share(Map<String, String> wanted, LongConsumer progress) throws IOException, InterruptedException {
        return leaveOwnJournal(wanted, (own, location) -> {
            storage.checkOpen();
            followers.tidy();
            try (MovableJournal.Move move = journal.beginMove();
                    StoreGate.Pass noRebuild = gate.enter();
                    var copy = new JournalMove(own, location)) {
                copy.copyChanges(progress);
                move.pause();
                copy.finish(own.epochs(), host.id());
                settings.write(wanted);
            }
        });
    }

    /** Makes a home that has never been written to a host of the store in a schema, and returns where that is. */
    public String join(Map<String, String> wanted) throws IOException, InterruptedException {
        return leaveOwnJournal(wanted, (own, location) -> {
            try (var shared = new PostgresJournal(() -> location, host.id())) {
                if (!gate.lastKnownState().accepts(shared.head())) {
                    throw hasAStore();
                }
            }
            try (MovableJournal.Move move = journal.beginMove()) {
                move.pause();
                if (own.head().sequence() > 0) {
                    throw hasAStore();
                }
                settings.write(wanted);
            } finally {
                if (journal.isShared()) {
                    gate.journalReplaced();
                    followers.journalReplaced();
                }
            }
        });
    }

    private String leaveOwnJournal(Map<String, String> wanted, Work work) throws IOException, InterruptedException {
        oneAtATime.lockInterruptibly();
        try {
            SqliteJournal own = journal.own()
                    .orElseThrow(
                            () -> new StorageException(
                                    "this home uses a shared journal already: run config journal to see or correct its settings"));
            if (settings.exist()) {
                throw new StorageException(
                        settings.file() + " is there already: restart the host to use it, or delete it");
            }
            Location location = settings.check(wanted);
            work.run(own, location);
            try {
                storage.position();
                backends.announce();
            } catch (StorageException e) {
                throw new StorageException("this home now uses the shared journal, but " + e.getMessage(), e);
            }
            return location.toString();
        } finally {
            oneAtATime.unlock();
        }
    }

    private static StorageException hasAStore() {
        return new StorageException(
                "this home has a store of its own: join from a new home, or run share to move this store");
    }
}
