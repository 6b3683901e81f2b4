package io.fanstore.host.query;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One value of one indexed field of a record. A record's entries are stored together, one after another:
 *
 * <pre>
 * entry = field(4) lowest(1) length-of-value(2) value
 * </pre>
 */
final class IndexEntry {
    private static final int HEADER = Integer.BYTES + 1 + Short.BYTES;

    final int field;

    /** Whether it is the value by which the record sorts. */
    final boolean lowest;

    final byte[] value;

    IndexEntry(int field, boolean lowest, byte[] value) {
        this.field = field;
        this.lowest = lowest;
        this.value = value;
    }

    static byte[] join(Set<IndexEntry> entries) {
        var joined = ByteBuffer.allocate(
                entries.stream().mapToInt(entry -> HEADER + entry.value.length).sum());
        for (IndexEntry entry : entries) {
            joined.putInt(entry.field).put((byte) (entry.lowest ? 1 : 0));
            joined.putShort((short) entry.value.length).put(entry.value);
        }
        return joined.array();
    }

    static Set<IndexEntry> split(byte[] joined) {
        var entries = new HashSet<IndexEntry>();
        for (var bytes = ByteBuffer.wrap(joined); bytes.hasRemaining(); ) {
            int field = bytes.getInt();
            boolean lowest = bytes.get() == 1;
            var value = new byte[bytes.getShort()];
            bytes.get(value);
            entries.add(new IndexEntry(field, lowest, value));
        }
        return entries;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof IndexEntry that
                && field == that.field
                && lowest == that.lowest
                && Arrays.equals(value, that.value);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(value) + field;
    }
}
