package io.fanstore.host.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.sqlite.Sql;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The SQLite file of one collection's index. For one thread at a time.
 *
 * <p>It is written with no log and no sync, since it can always be built again. SQLite does not notice all damage, and a
 * missing entry would be a wrong answer. So {@link #closeSealed} writes the file's checksum beside it, and a file that does
 * not match its checksum is never opened. While it is open, a change by anyone else shows in its time of modification.
 *
 * <p>The table {@code entries} has a row for each value of each indexed field of each record, and for a field with no value
 * one that says so. Fields are numbered, and values are {@linkplain Values#shortened shortened}. {@code lowest} marks the
 * value by which the record sorts, and {@code since} is the version that brought the entry. The table {@code records} lists
 * each record's entries, so that they can be found when it changes.
 */
final class IndexFile {
    /**
     * How far the index has come.
     *
     * @param sequence it has every change up to this number, once the back-fill has ended
     * @param furthest it may hold changes up to this position, which must be in the journal's history
     * @param toFill the keys that the back-fill has yet to read, or null once it has ended
     */
    record Progress(
            long sequence, Position furthest, @Nullable KeyRange toFill) {}

    static final String EXTENSION = ".db";

    /** Raise it with any change to the tables or to {@link Values}. Older files are then built again. */
    private static final int FORMAT = 1;

    /** Windows may report a file's own writes late, which would look like a change by someone else. */
    private static final boolean TIMES_ARE_PROMPT = File.separatorChar == '/';

    private static final String SETTINGS = """
            PRAGMA locking_mode = EXCLUSIVE;
            PRAGMA journal_mode = OFF;
            PRAGMA synchronous = OFF;
            PRAGMA cache_size = -16000""";
    private static final String TABLES = """
            CREATE TABLE entries (
              field INTEGER, value BLOB, key TEXT, lowest INTEGER NOT NULL, since INTEGER NOT NULL,
              PRIMARY KEY (field, value, key)) WITHOUT ROWID;
            CREATE TABLE records (key TEXT PRIMARY KEY, entries BLOB NOT NULL) WITHOUT ROWID;
            CREATE TABLE state (
              id INTEGER PRIMARY KEY, sequence INTEGER, furthest TEXT, fill_from TEXT, records INTEGER, several TEXT)""";

    private final Path path;
    private final List<Field> fields;
    private final Sql sql;

    /** For each field, 1 if any record has ever had several values in it, and otherwise 0. */
    private final StringBuilder several;

    private Progress progress = new Progress(0, Position.NONE, KeyRange.ALL);
    private long records;
    private FileTime lastWritten = FileTime.fromMillis(0);
    private boolean matchesSeal;

    private IndexFile(Path path, List<Field> fields) throws SQLException {
        this.path = path;
        this.fields = fields;
        this.sql = new Sql(path);
        this.several = new StringBuilder("0".repeat(fields.size()));
    }

    /** Opens the file if it is as it was sealed for these fields. Otherwise it makes a new one, to be filled as of a position. */
    static IndexFile open(Path path, List<Field> fields, Position head) throws IOException, SQLException {
        boolean sound = Files.isRegularFile(path)
                && Files.isRegularFile(sealOf(path))
                && Arrays.equals(Files.readAllBytes(sealOf(path)), seal(path, fields));
        if (!sound) {
            delete(path);
            Files.createDirectories(requireNonNull(path.getParent()));
        }
        var file = new IndexFile(path, fields);
        try {
            file.sql.script(SETTINGS);
            if (sound) {
                file.load();
            } else {
                file.sql.script(TABLES);
                file.lastWritten = Files.getLastModifiedTime(path);
                file.apply(List.of(), new Progress(head.sequence(), head, KeyRange.ALL));
            }
            return file;
        } catch (IOException | SQLException | RuntimeException e) {
            file.sql.close();
            throw e;
        }
    }

    static void delete(Path path) throws IOException {
        Files.deleteIfExists(sealOf(path));
        Files.deleteIfExists(path);
    }

    Progress progress() {
        return progress;
    }

    long records() {
        return records;
    }

    /** Tells whether each record has one entry for a field. */
    boolean isSingleValued(int field) {
        return several.charAt(field) == '0';
    }

    Sql sql() {
        return sql;
    }

    /** Tells whether the file is still as this object left it. */
    boolean isUntouched() {
        try {
            return !TIMES_ARE_PROMPT || Files.getLastModifiedTime(path).equals(lastWritten);
        } catch (IOException gone) {
            return false;
        }
    }

    /** Takes in rows of the collection. After a failure the file must be discarded. */
    void apply(List<Row> rows, Progress reached) throws IOException, SQLException {
        if (!isUntouched()) {
            throw new IOException("something else has changed or deleted it");
        }
        matchesSeal = false;
        sql.update("BEGIN");
        for (Row row : rows) {
            apply(row);
        }
        sql.update(
                "REPLACE INTO state VALUES (1, ?, ?, ?, ?, ?)",
                reached.sequence(),
                reached.furthest().toString(),
                reached.toFill() == null ? null : reached.toFill().from(),
                records,
                several.toString());
        sql.update("COMMIT");
        lastWritten = Files.getLastModifiedTime(path);
        progress = reached;
    }

    /** Closes the file so that the next {@link #open} can go on with it. */
    void closeSealed() throws IOException, SQLException {
        sql.close();
        if (!isUntouched()) {
            delete(path);
        } else if (!matchesSeal) {
            Files.write(sealOf(path), seal(path, fields));
        }
    }

    void close() throws SQLException {
        sql.close();
    }

    private void load() throws IOException, SQLException {
        progress = sql.first("SELECT sequence, furthest, fill_from, records, several FROM state", row -> {
                    String fillFrom = row.getString(3);
                    records = row.getLong(4);
                    several.replace(0, several.length(), row.getString(5));
                    return new Progress(
                            row.getLong(1),
                            Position.parse(row.getString(2)),
                            fillFrom == null ? null : new KeyRange(fillFrom, null));
                })
                .orElseThrow();
        lastWritten = Files.getLastModifiedTime(path);
        matchesSeal = true;
    }

    private void apply(Row row) throws SQLException {
        String key = row.id().key();
        Set<IndexEntry> before = sql.first(
                        "SELECT entries FROM records WHERE key = ?", found -> IndexEntry.split(found.getBytes(1)), key)
                .orElse(Set.of());
        Set<IndexEntry> after = row.change() instanceof Change.Put put ? entriesOf(put.document()) : Set.of();
        if (after.equals(before)) {
            return;
        }
        for (IndexEntry entry : before) {
            if (!after.contains(entry)) {
                sql.update(
                        "DELETE FROM entries WHERE field = ? AND value = ? AND key = ?", entry.field, entry.value, key);
            }
        }
        for (IndexEntry entry : after) {
            if (!before.contains(entry)) {
                sql.update(
                        "INSERT INTO entries VALUES (?, ?, ?, ?, ?)",
                        entry.field,
                        entry.value,
                        key,
                        entry.lowest ? 1 : 0,
                        row.sequence());
            }
        }
        if (after.isEmpty()) {
            sql.update("DELETE FROM records WHERE key = ?", key);
        } else {
            sql.update("REPLACE INTO records VALUES (?, ?)", key, IndexEntry.join(after));
        }
        records += before.isEmpty() ? 1 : after.isEmpty() ? -1 : 0;
    }

    private Set<IndexEntry> entriesOf(Document document) {
        byte[] json = document.toUtf8();
        var entries = new HashSet<IndexEntry>();
        for (int field = 0; field < fields.size(); field++) {
            List<byte[]> values = fields.get(field).sortValues(json);
            if (values.size() > 1) {
                several.setCharAt(field, '1');
            }
            for (int i = 0; i < values.size(); i++) {
                entries.add(new IndexEntry(field, i == 0, values.get(i)));
            }
        }
        return entries;
    }

    private static Path sealOf(Path path) {
        return path.resolveSibling(path.getFileName() + ".seal");
    }

    /** Names the file too, so that the index of another collection cannot pass for this one. */
    private static byte[] seal(Path path, List<Field> fields) throws IOException {
        var checksum = new CRC32C();
        try (InputStream in = new FileInputStream(path.toFile())) {
            var buffer = new byte[1 << 16];
            for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
                checksum.update(buffer, 0, read);
            }
        }
        List<String> names = fields.stream().map(Field::name).toList();
        return (FORMAT + " " + path.getFileName() + " " + checksum.getValue() + " " + names + "\n").getBytes(UTF_8);
    }
}
