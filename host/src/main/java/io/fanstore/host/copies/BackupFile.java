package io.fanstore.host.copies;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.ChangeFile;
import io.fanstore.transfer.BackupReader;
import io.fanstore.transfer.RefusedFileException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;

/**
 * A backup that has been read to its end and found whole, so that no restore begins on one that is not. Its records wait
 * in a scratch file, because the backup may have come through a pipe.
 */
public final class BackupFile implements PastState, AutoCloseable {
    private static final int PAGE_BYTES = 4 << 20;

    private final String name;
    private final String arguments;
    private final ChangeFile records;
    private final Set<String> collections = new TreeSet<>();
    private Position position = Position.NONE;
    private long count;

    private BackupFile(String name, String arguments, ChangeFile records) {
        this.name = name;
        this.arguments = arguments;
        this.records = records;
    }

    /**
     * Reads a backup. See {@link PastState} for its name and its arguments.
     *
     * @throws StorageException if it cannot be read or is not whole
     */
    public static BackupFile read(InputStream bytes, String name, String arguments, Home home, LongConsumer progress) {
        try {
            var backup = new BackupFile(name, arguments, new ChangeFile(home.cache()));
            try {
                backup.fill(bytes, progress);
                return backup;
            } catch (IOException | RuntimeException | Error e) {
                backup.close();
                throw e;
            }
        } catch (RefusedFileException e) {
            throw new StorageException("nothing was restored from " + name + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw new StorageException("nothing was restored from " + name + ": " + Reasons.of(e), e);
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String arguments() {
        return arguments;
    }

    @Override
    public Position position() {
        return position;
    }

    @Override
    public Set<String> collections() {
        return collections;
    }

    /** Each call goes on where the last one ended, so the key is not needed. */
    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        var page = new ArrayList<Entry>();
        long bytes = 0;
        for (RecordId id = records.peek(); id != null; id = records.peek()) {
            if (id.collection().compareTo(collection) > 0 || page.size() == limit || bytes >= PAGE_BYTES) {
                break;
            }
            if (records.take() instanceof Change.Put put && id.collection().equals(collection)) {
                page.add(new Entry(id.key(), put.document()));
                bytes += put.document().size();
            }
        }
        return page;
    }

    @Override
    public void close() {
        records.close();
    }

    private void fill(InputStream bytes, LongConsumer progress) throws IOException {
        position = BackupReader.read(bytes, record -> {
            collections.add(record.id().collection());
            records.add(record);
            if (++count % 1024 == 0) {
                progress.accept(count);
            }
        });
        records.rewind();
    }
}
