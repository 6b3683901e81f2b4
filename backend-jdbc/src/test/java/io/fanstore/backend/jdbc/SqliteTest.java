package io.fanstore.backend.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.files.Rivals;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sqlite.SQLiteConfig;

class SqliteTest extends SqlCopyCases {

    private static final String FOLDER = "a folder #1 100%";

    @Override
    Map<String, String> settings() {
        return new HashMap<>(Map.of("directory", FOLDER, "table", table));
    }

    @Override
    java.sql.Connection connect() throws IOException, SQLException {
        Files.createDirectories(file().getParent());
        return new SQLiteConfig().createConnection("jdbc:sqlite:" + file());
    }

    @Override
    void addConstraint() throws Exception {
        run(
                "CREATE TRIGGER t BEFORE INSERT ON $t WHEN new.record_key = 'bad' BEGIN SELECT raise(ABORT, 'no_bad'); END");
    }

    @Override
    void blockDelete() throws Exception {
        run(
                "CREATE TRIGGER d BEFORE DELETE ON $t WHEN old.record_key = 'kept' BEGIN SELECT raise(ABORT, 'keep_it'); END");
    }

    public static final class Opener implements Function<Path, Connection> {
        @Override
        public Connection apply(Path home) {
            return connection(home, Map.of("directory", FOLDER));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "raise(FAIL, 'no_bad')|no_bad",
                "raise(ROLLBACK, 'no_bad')|no_bad",
                "json(new.record_key)|malformed JSON"
            })
    void aTriggerMayRefuseARecordInAnyWay(String expression, String reason) throws Exception {
        var copy = filled("a");
        run("CREATE TRIGGER t AFTER INSERT ON $t WHEN new.record_key = 'bad' BEGIN SELECT " + expression + "; END");

        assertRefuses(copy, List.of(put("b", "{}"), put("bad", "{}"), put("c", "{}")), "bad", reason);
        assertThat(keys(copy, "")).containsExactly("a");
    }

    @Test
    void commitsAskMacOsToFlushTheDisksCache() throws Exception {
        var copy = filled("a");
        run("CREATE TABLE seen (fullfsync)");
        run("CREATE TRIGGER t AFTER INSERT ON $t BEGIN INSERT INTO seen SELECT * FROM pragma_fullfsync; END");

        copy.apply(List.of(put("b", "{}")), SECOND);

        assertThat(query("SELECT * FROM seen")).containsExactly("1");
    }

    @Test
    void aRivalFromAnotherClassLoaderIsRefusedAndTheLockStillHolds() throws Exception {
        filled("a");

        Connection rival = Rivals.openInAnotherClassLoader(Opener.class, home);
        try (var closeable = (AutoCloseable) rival) {
            assertThatThrownBy(rival::position).hasMessageContaining("in use by another back end");
        }
        assertThat(Rivals.isLockedForOtherProcesses(file().resolveSibling(".records.db.lock")))
                .isTrue();
    }

    @Test
    void aFolderThatHasGoneIsNotCreatedAgainByAWriteThatExpectedIt() throws Exception {
        var copy = filled("a");
        Files.move(home.resolve(FOLDER), home.resolve("unmounted"));

        assertThatThrownBy(() -> copy.apply(List.of(), SECOND)).hasMessageContaining("deleted or replaced");
        assertThat(home.resolve(FOLDER)).doesNotExist();
    }

    /** Here, unlike on Windows, a path that begins with two slashes is a local one. */
    @Test
    void theServerOfAUncPathReachesSqliteAsPartOfThePath() throws Exception {
        filled("a");
        var unc = URI.create("file:/" + file().toUri().getRawPath());
        assertThat(unc.getAuthority()).isNotNull();

        try (var connection = new SQLiteConfig().createConnection(Sqlite.url(unc))) {
            assertThat(new Sql(connection).text("SELECT record_key FROM " + table))
                    .contains("a");
        }
    }

    @Test
    void nothingIsCreatedBeforeTheFirstPage() throws Exception {
        try (var copy = connection(home, Map.of())) {
            assertThat(copy.position()).isEqualTo(Position.NONE);
            assertThat(copy.collections()).isEmpty();
            assertThat(home).isEmptyDirectory();

            copy.apply(List.of(), FIRST);
            assertThat(home.resolve("data/jdbc/records.db")).isNotEmptyFile();
        }
    }

    @Test
    void aDeletedFolderIsNoticedAndLockedAgain() throws Exception {
        var copy = filled("a");
        Files.move(home.resolve(FOLDER), home.resolve("gone"));

        assertThat(copy.position()).isEqualTo(Position.NONE);
        copy.apply(List.of(put("b", "{}")), SECOND);
        assertThat(keys(copy, "")).containsExactly("b");
        assertThatThrownBy(open()::position).hasMessageContaining("in use");
    }

    @Test
    void aBackupWrittenOverTheFileIsNoticed() throws Exception {
        var copy = filled("a");
        byte[] backup = Files.readAllBytes(file());
        copy.apply(List.of(put("b", "{}")), SECOND);
        Files.write(file(), backup);

        assertThatThrownBy(() -> copy.apply(List.of(), new Position("store", 3)))
                .hasMessageContaining("replaced");
        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(keys(copy, "")).containsExactly("a");
    }

    @Test
    void aCopyOfTheFileIsFreeForAnotherInstance() throws Exception {
        filled("a");
        Files.copy(file(), Files.createDirectory(home.resolve("other")).resolve("records.db"));

        assertThat(open(Map.of(Connection.NAME, "audit", "directory", "other")).position())
                .isEqualTo(FIRST);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFileThatIsCutOffOrZeroedIsDamageAndIsKeptAside(boolean cutOff) throws Exception {
        var copy = filled("a");
        byte[] whole = Files.readAllBytes(file());
        byte[] broken = cutOff ? Arrays.copyOf(whole, whole.length / 2) : new byte[whole.length];
        Files.write(file(), broken);

        assertThatThrownBy(copy::position)
                .isInstanceOf(DamagedCopyException.class)
                .hasMessageContaining("records.db");
        copy.salvage(SECOND);

        assertThat(copy.position()).isEqualTo(SECOND);
        try (Stream<Path> aside = Files.list(file().resolveSibling(".aside"))) {
            assertThat(aside.findFirst().orElseThrow().resolve("records.db")).hasBinaryContent(broken);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"CAST(x'62ff' AS TEXT), '{}'", "'b', x'7b2261223a22e9227d'", "'b', '{cut'", "'b', ''"})
    void bytesThatOnlySqliteWouldTakeAreDamage(String values) throws Exception {
        var copy = filled("c");
        run("INSERT INTO $t VALUES ('people', " + values + ")");

        assertThatThrownBy(() -> keys(copy, "")).isInstanceOf(DamagedCopyException.class);
        copy.salvage(SECOND);
        assertThat(keys(copy, "")).containsExactly("c");
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws Exception {
        run("CREATE TABLE $t (/* Fanstore records, format 2 */ anything)");
        byte[] before = Files.readAllBytes(file());

        assertThatThrownBy(() -> open().salvage(FIRST)).hasMessageContaining("has format 2");
        assertThat(file()).hasBinaryContent(before);
    }

    @Test
    void anotherProgramsTransactionIsWaitedForOnlySoLong() throws Exception {
        var copy = open(Map.of("timeout", "1"));
        try (var other = connect()) {
            new Sql(other).run("BEGIN EXCLUSIVE");
            assertThatThrownBy(copy::position).hasMessageContaining("locked for 1 s");
        }
        assertThat(copy.position()).isEqualTo(Position.NONE);
    }

    @Test
    void aPasswordWithoutAUrlDoesNotQuietlyMeanSqlite() throws Exception {
        assertThatThrownBy(open(Map.of("password", "x"))::position).hasMessageContaining("but no url");
    }

    private Path file() {
        return home.resolve(FOLDER).resolve("records.db");
    }
}
