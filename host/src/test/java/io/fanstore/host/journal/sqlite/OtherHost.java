package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.Staging;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** Opens a journal in a second process, takes the steps that it is given, and prints how each of them ended. */
final class OtherHost {

    private static final Document EMPTY = Document.parse("{}");

    private OtherHost() {}

    public static void main(String[] arguments) throws SQLException {
        Path folder = Path.of(arguments[0]);
        if (arguments[1].equals("plain-sqlite")) {
            try (var sql = new Sql(folder.resolve("journal.db"))) {
                System.out.println(sql.number("SELECT count(*) FROM records"));
            }
            return;
        }
        try (var journal = new SqliteJournal(folder)) {
            for (String step : List.of(arguments).subList(1, arguments.length)) {
                try {
                    take(step, journal);
                    System.out.println("ok");
                } catch (StorageException e) {
                    System.out.println(e.getClass().getSimpleName() + ": " + e.getMessage());
                }
            }
        }
    }

    private static void take(String step, SqliteJournal journal) {
        switch (step) {
            case "put" -> journal.write(new Batch().put("c", "other", EMPTY).steps());
            case "crash" -> Runtime.getRuntime().halt(1);
            case "import" -> {
                try (Staging staging = journal.stage()) {
                    for (int n = 0; n < 10_000; n++) {
                        staging.add(new Change.Put(new RecordId("c", (n + " ").repeat(100)), EMPTY), n);
                    }
                    staging.commit();
                }
            }
            case "replace" -> {
                try (Draft draft = journal.draftEmpty()) {
                    draft.journal().write(new Batch().put("c", "new", EMPTY).steps());
                    draft.replace();
                }
            }
            default -> throw new IllegalArgumentException(step);
        }
    }
}
