package io.fanstore.host.store;

import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Threads;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * Applies merge patches. Each reads the record, and writes it on the condition that its version is still the same.
 *
 * <p>That alone loses no write, but a writer could be overtaken for ever. So the patches of one record queue up on this host.
 * One that is overtaken all the same queues up with the other hosts. If it is overtaken even then, plain puts are the
 * cause, and it holds back this host's other writers for one try.
 */
final class Patcher {
    private static final int LOCKS = 256;
    private static final int TRIES_IN_A_TURN = 3;

    private final Storage storage;
    private final Journal journal;
    private final StoreGate gate;

    /** Records share locks, which costs some waiting and no memory for each record. */
    private final List<ReentrantLock> locks =
            Stream.generate(() -> new ReentrantLock(true)).limit(LOCKS).toList();

    Patcher(Storage storage, Journal journal, StoreGate gate) {
        this.storage = storage;
        this.journal = journal;
        this.gate = gate;
    }

    StoredRecord patch(RecordId id, Document patch, Condition condition) {
        ReentrantLock lock = locks.get(Math.floorMod(id.hashCode(), LOCKS));
        try {
            lock.lockInterruptibly();
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        try {
            Optional<StoredRecord> patched = journal.hasQueue(id) ? Optional.empty() : tryOnce(id, patch, condition);
            while (patched.isEmpty()) {
                patched = tryInTurn(id, patch, condition);
            }
            return patched.get();
        } finally {
            lock.unlock();
        }
    }

    private Optional<StoredRecord> tryInTurn(RecordId id, Document patch, Condition condition) {
        try (Journal.Turn turn = journal.awaitTurn(id)) {
            for (int tries = 0; tries < TRIES_IN_A_TURN; tries++) {
                Optional<StoredRecord> patched = tryOnce(id, patch, condition);
                if (patched.isPresent()) {
                    return patched;
                }
            }
            try (StoreGate.Pass alone = gate.holdBackWriters()) {
                return tryOnce(id, patch, condition);
            }
        }
    }

    /** Returns nothing if another write came between the read and the write. */
    private Optional<StoredRecord> tryOnce(RecordId id, Document patch, Condition condition) {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and nothing was written");
        }
        StoredRecord before = storage.get(id.collection(), id.key())
                .orElseThrow(() -> new ConditionFailedException(id, Condition.PRESENT, 0));
        if (!condition.holdsFor(before.version())) {
            throw new ConditionFailedException(id, condition, before.version());
        }
        Document after = before.document().patched(patch);
        try {
            Commit commit = storage.put(id.collection(), id.key(), after, Condition.version(before.version()));
            return Optional.of(new StoredRecord(id, after, commit.version()));
        } catch (ConditionFailedException overtaken) {
            return Optional.empty();
        }
    }
}
