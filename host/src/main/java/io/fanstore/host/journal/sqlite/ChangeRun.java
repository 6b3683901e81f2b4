package io.fanstore.host.journal.sqlite;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Change;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A few megabytes of changes that are on their way to a staging's table. They are packed into one array that is used
 * again and again, since as objects they would keep the garbage collector busy.
 *
 * <p>A change is its line, the lengths of its three parts, and then its collection, a zero byte, its key and its
 * document. So the bytes from the collection to the key sort as record ids do.
 */
final class ChangeRun {

    static final int MOST_BYTES = 8 << 20;

    private static final int COLLECTION_LENGTH = 8;
    private static final int ID_LENGTH = 12;
    private static final int DOCUMENT_LENGTH = 16;
    private static final int ID = 20;
    private static final int NO_DOCUMENT = -1;

    private static final int COLUMNS = 4;
    private static final int ROWS_AT_ONCE = 50;
    private static final String ROW = "(?, CAST(? AS TEXT), CAST(? AS TEXT), ?)";
    private static final String INSERT_ONE = "INSERT INTO changes VALUES " + ROW;
    private static final String INSERT_MANY = INSERT_ONE + (", " + ROW).repeat(ROWS_AT_ONCE - 1);

    private final List<Integer> starts = new ArrayList<>();
    private ByteBuffer packed = ByteBuffer.allocate(1 << 12);

    /** Adds a change, whose document must be small beside {@link #MOST_BYTES}. Returns false if there is no room. */
    boolean add(Change change, long line) {
        byte[] collection = change.id().collection().getBytes(US_ASCII);
        byte[] key = change.id().key().getBytes(UTF_8);
        byte[] document = change instanceof Change.Put put ? put.document().toUtf8() : null;
        int idLength = collection.length + 1 + key.length;
        int end = packed.position() + ID + idLength + (document == null ? 0 : document.length);
        if (end > MOST_BYTES) {
            return false;
        }
        if (end > packed.capacity()) {
            packed = ByteBuffer.allocate(Math.min(2 * end, MOST_BYTES)).put(packed.flip());
        }
        starts.add(packed.position());
        packed.putLong(line).putInt(collection.length).putInt(idLength);
        packed.putInt(document == null ? NO_DOCUMENT : document.length);
        packed.put(collection).put((byte) 0).put(key);
        if (document != null) {
            packed.put(document);
        }
        return true;
    }

    /** Appends the changes to the table in key order, and leaves this run empty. */
    void moveTo(Sql scratch) throws SQLException {
        starts.sort(this::compareIds);
        for (int done = 0; done < starts.size(); ) {
            int rows = starts.size() - done >= ROWS_AT_ONCE ? ROWS_AT_ONCE : 1;
            @Nullable Object[] values = new Object[rows * COLUMNS];
            for (int row = 0; row < rows; row++) {
                unpack(starts.get(done++), values, row * COLUMNS);
            }
            scratch.update(rows == 1 ? INSERT_ONE : INSERT_MANY, values);
        }
        starts.clear();
        packed.clear();
    }

    private int compareIds(int a, int b) {
        return Arrays.compareUnsigned(packed.array(), a + ID, endOfId(a), packed.array(), b + ID, endOfId(b));
    }

    private void unpack(int start, @Nullable Object[] values, int at) {
        int endOfCollection = start + ID + packed.getInt(start + COLLECTION_LENGTH);
        int endOfId = endOfId(start);
        int length = packed.getInt(start + DOCUMENT_LENGTH);
        values[at] = packed.getLong(start);
        values[at + 1] = Arrays.copyOfRange(packed.array(), start + ID, endOfCollection);
        values[at + 2] = Arrays.copyOfRange(packed.array(), endOfCollection + 1, endOfId);
        values[at + 3] = length == NO_DOCUMENT ? null : Arrays.copyOfRange(packed.array(), endOfId, endOfId + length);
    }

    private int endOfId(int start) {
        return start + ID + packed.getInt(start + ID_LENGTH);
    }
}
