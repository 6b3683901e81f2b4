package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.api.backend.TimeRange;
import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The connection to an archive. It opens the archive on first use, so that a wrong setting shows as the reason for failing. */
class ArchiveCopy implements ArchiveConnection, SharedConnection, AutoCloseable {
    interface Opener {
        Archive open() throws IOException;
    }

    private interface Call<T> {
        T on(Archive archive) throws IOException;
    }

    private interface Action {
        void on(Archive archive) throws IOException;
    }

    private final Opener opener;
    private final Optional<String> sharedLocation;
    private final ReentrantLock busy = new ReentrantLock();
    private volatile boolean closed;
    private @Nullable Archive opened;

    ArchiveCopy(ArchiveSettings settings) {
        this(
                () -> new Archive(settings.bucket(), settings.keep(), Tuning.DEFAULT, InstantSource.system()),
                settings.sharedLocation());
    }

    ArchiveCopy(Opener opener, Optional<String> sharedLocation) {
        this.opener = opener;
        this.sharedLocation = sharedLocation;
    }

    @Override
    public Position position() throws IOException {
        return call(Archive::position);
    }

    @Override
    public void apply(List<Change> changes, Position position) throws IOException {
        run(archive -> archive.apply(changes, position, false));
    }

    @Override
    public void applyAndKeep(List<Change> changes, Position position) throws IOException {
        run(archive -> archive.apply(changes, position, true));
    }

    @Override
    public void salvage(Position position) throws IOException {
        run(archive -> archive.salvage(position));
    }

    @Override
    public Set<String> collections() throws IOException {
        return call(archive -> archive.present().collections());
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return call(archive -> archive.present().scan(collection, fromKey, limit));
    }

    @Override
    public List<Moment> history(Instant from) throws IOException {
        // Kept times are whole milliseconds, so this one is rounded up.
        return call(
                archive -> archive.timeline().history(from.plusNanos(999_999).toEpochMilli()));
    }

    @Override
    public List<TimeRange> keptRanges() throws IOException {
        return call(archive -> archive.timeline().ranges());
    }

    @Override
    public Moment momentAt(Instant time) throws IOException {
        return call(archive -> archive.timeline().momentAt(time.toEpochMilli()));
    }

    @Override
    public Set<String> collectionsAt(Instant time) throws IOException {
        return call(archive -> archive.at(time.toEpochMilli()).collections());
    }

    @Override
    public List<Entry> scanAt(Instant time, String collection, String fromKey, int limit) throws IOException {
        return call(archive -> archive.at(time.toEpochMilli()).scan(collection, fromKey, limit));
    }

    @Override
    public Optional<String> checkPast(String from) throws IOException {
        return call(archive -> archive.checkPast(from));
    }

    @Override
    public Optional<String> sharedLocation() {
        return sharedLocation;
    }

    @Override
    public void takeOver(String store, long term) throws IOException {
        run(archive -> archive.takeOver(store, term));
    }

    @Override
    public void letGo() throws IOException {
        run(Archive::release);
    }

    /** Gives up the archive: at once, or when the call that is under way ends. Any thread may call this. */
    @Override
    public void close() throws IOException {
        closed = true;
        if (busy.tryLock()) {
            try {
                if (opened != null) {
                    opened.release();
                }
            } finally {
                busy.unlock();
            }
        }
    }

    private void run(Action action) throws IOException {
        call(archive -> {
            action.on(archive);
            return archive;
        });
    }

    private <T> T call(Call<T> call) throws IOException {
        busy.lock();
        try {
            if (closed) {
                throw new IOException("the archive is closed");
            }
            if (opened == null) {
                opened = opener.open();
            }
            return call.on(opened);
        } catch (DamagedCopyException damage) {
            requireNonNull(opened).noteDamage();
            throw damage;
        } finally {
            busy.unlock();
            if (closed) {
                close();
            }
        }
    }
}
