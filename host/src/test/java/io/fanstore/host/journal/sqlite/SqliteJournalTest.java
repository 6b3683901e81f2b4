package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

class SqliteJournalTest extends JournalContract {

    private static final String AWKWARD_NAME = "a ?#%20' journal";

    @TempDir
    Path temporary;

    @Override
    protected Journal open() {
        return new SqliteJournal(folder());
    }

    @Override
    protected Backup backUp() throws IOException {
        Path backup = temporary.resolve("backup.db");
        try (var sql = new Sql(folder().resolve("journal.db"))) {
            sql.update("VACUUM INTO ?", backup.toString());
        } catch (SQLException e) {
            throw new IOException(e);
        }
        return () -> Files.copy(backup, folder().resolve("journal.db"), StandardCopyOption.REPLACE_EXISTING);
    }

    @AfterEach
    void noScratchFileIsLeft() {
        assertThat(folder()).isDirectoryNotContaining("glob:**/staging*");
    }

    Path folder() {
        return temporary.resolve(AWKWARD_NAME);
    }
}
