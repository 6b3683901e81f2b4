package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drives the log by hand, with checkpoints that begin and end when the test says so. */
class BackgroundCheckpointTest {

    @TempDir
    Path folder;

    private Path file;
    private Sql writer;

    @BeforeEach
    void open() throws SQLException {
        file = folder.resolve("journal.db");
        writer = new Sql(file);
        Schema.prepare(writer, file);
    }

    @AfterEach
    void close() throws SQLException {
        writer.close();
    }

    @Test
    void aLogThatSqliteBeginsByItselfWhileTheThreadStillRunsGetsANumber() throws SQLException {
        var started = new ArrayList<Runnable>();
        try (var log = new WriteAheadLog(file, writer, started::add);
                var other = new Sql(file)) {
            commit(log, 33 << 20);
            commit(log, 1);
            long before = writer.number("SELECT log_number FROM store");
            other.number("PRAGMA wal_checkpoint(PASSIVE)");

            commit(log, 1);
            commit(log, 33 << 20);
            started.forEach(Runnable::run);

            assertThat(started)
                    .as("threads, of which no two may share the connection")
                    .hasSize(1);
            assertThat(before).isZero();
            assertThat(writer.number("SELECT log_number FROM store")).isOne();
        }
    }

    @Test
    void withNoThreadToBeHadTheNextWriterShortensTheLog() throws SQLException {
        try (var log = new WriteAheadLog(file, writer, work -> {
            throw new OutOfMemoryError("unable to create native thread");
        })) {
            commit(log, 33 << 20);
            commit(log, 1);

            assertThat(writer.first("PRAGMA wal_checkpoint(NOOP)", row -> row.getLong(2))
                            .orElseThrow())
                    .as("pages in the log")
                    .isLessThan(10);
        }
    }

    private void commit(WriteAheadLog log, int bytes) throws SQLException {
        log.beforeTransaction();
        writer.update("BEGIN IMMEDIATE");
        writer.update("INSERT INTO records (collection, key, document) VALUES ('c', 'k', zeroblob(?))", bytes);
        log.beforeCommit();
        writer.update("COMMIT");
        log.afterCommit();
    }
}
