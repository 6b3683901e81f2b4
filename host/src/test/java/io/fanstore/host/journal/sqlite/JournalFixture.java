package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.host.SecondProcess;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An open journal in a temporary folder. */
abstract class JournalFixture {

    static final Document EMPTY = Document.parse("{}");

    @TempDir
    Path scratch;

    Path folder;
    SqliteJournal journal;

    @BeforeEach
    void open() throws IOException {
        folder = scratch.toRealPath().resolve("journal");
        journal = new SqliteJournal(folder);
    }

    @AfterEach
    void close() {
        journal.close();
    }

    void reopen() {
        journal.close();
        journal = new SqliteJournal(folder);
    }

    Path file() {
        return folder.resolve("journal.db");
    }

    Path log() {
        return folder.resolve("journal.db-wal");
    }

    Commit put(String key) {
        return journal.write(new Batch().put("c", key, EMPTY).steps());
    }

    List<String> keys() {
        return journal.scan("c", "", 1000).stream().map(row -> row.id().key()).toList();
    }

    /** Closes the journal, and returns its file. */
    byte[] backUp() throws IOException {
        journal.close();
        return Files.readAllBytes(file());
    }

    /** Closes the journal, and runs statements on its file. */
    void tamper(String statements) throws SQLException {
        journal.close();
        try (var sql = new Sql(file())) {
            sql.script(statements);
        }
    }

    SecondProcess process() {
        return new SecondProcess(scratch);
    }

    /** Has an {@link OtherHost} take some steps. */
    List<String> run(SecondProcess process, String... steps) throws IOException, InterruptedException {
        return process.run(
                OtherHost.class,
                Stream.concat(Stream.of(folder.toString()), Stream.of(steps)).toArray(String[]::new));
    }

    static List<Unreadable> unreadable(Draft draft) {
        var all = new ArrayList<Unreadable>();
        draft.forEachUnreadable(all::add);
        return all;
    }
}
