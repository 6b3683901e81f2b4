package io.fanstore.host.journal.postgres;

import io.fanstore.api.StorageException;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Why the latest write failed, for as long as the next would fail too. A load balancer sends no writes to a host that
 * reports a fault, so a commit that changes nothing is used to find out when the fault is over.
 */
final class WriteFault {
    /** A full disk, and a missing privilege. The trial could succeed in spite of them, so only a real write ends these. */
    private static final String BEYOND_A_TRIAL = "53100|42501";

    private final Database database;
    private final AtomicReference<@Nullable StorageException> latest = new AtomicReference<>();

    WriteFault(Database database) {
        this.database = database;
    }

    Optional<String> message() {
        return Optional.ofNullable(latest.get()).map(StorageException::getMessage);
    }

    void writeFailed(StorageException failure) {
        latest.set(failure);
    }

    void writeSucceeded() {
        latest.set(null);
    }

    /** Ends the fault, if there is one and the server takes commits again. */
    void review() {
        StorageException failure = latest.get();
        if (failure == null
                || (failure.getCause() instanceof SQLException cause
                        && String.valueOf(cause.getSQLState()).matches(BEYOND_A_TRIAL))) {
            return;
        }
        try {
            database.run(Database.Use.POLL, "UPDATE {s}.store SET head = head", rows -> rows);
            latest.compareAndSet(failure, null);
        } catch (StorageException stillFailing) {
            // The write's own message stays.
        }
    }
}
