package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteOptions;

/** The peer for concurrent puts: RocksDB with its default settings, and a sync for every write. */
final class PlainRocksDb implements AutoCloseable {

    private final Options options = new Options();
    private final WriteOptions synced = new WriteOptions();
    private final RocksDB database;

    PlainRocksDb(Path folder) throws RocksDBException {
        synced.setSync(true);
        database = RocksDB.open(options.setCreateIfMissing(true), folder.toString());
    }

    /** Stores the workload's first records, and leaves no work on them for later. */
    void fill(int records) throws RocksDBException {
        try (var unsynced = new WriteOptions();
                var flush = new FlushOptions()) {
            for (int number = 0; number < records; number++) {
                put(unsynced, number);
            }
            database.flush(flush.setWaitForFlush(true));
        }
        database.compactRange();
    }

    void put(long number) throws RocksDBException {
        put(synced, number);
    }

    @Override
    public void close() {
        try (options;
                synced) {
            database.close();
        }
    }

    private void put(WriteOptions how, long number) throws RocksDBException {
        database.put(
                how, Workload.key(number).getBytes(UTF_8), Workload.json(number).getBytes(UTF_8));
    }
}
