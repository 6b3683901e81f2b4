package io.fanstore.host.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.InvalidQueryException;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.Query;
import io.fanstore.api.RecordId;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.zip.CRC32C;

/**
 * Reads and writes the text of cursors. A cursor is the {@link Place} of a page's last record, so the host keeps nothing.
 *
 * <pre>
 * cursor = base64url( checksum(4) length-of-value(2) value key )
 * </pre>
 *
 * <p>The checksum covers the rest, and also the collection and the order. A cursor that was cut short, or is given to a
 * query in another order, is therefore refused.
 */
final class Cursors {
    private static final int FORMAT = 1;

    private Cursors() {}

    static String write(Place place, String collection, Query query) {
        byte[] key = place.key.getBytes(UTF_8);
        var bytes = ByteBuffer.allocate(Integer.BYTES + Short.BYTES + place.value.length + key.length);
        bytes.putInt(0).putShort((short) place.value.length).put(place.value).put(key);
        bytes.putInt(0, checksum(bytes.array(), collection, query));
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.array());
    }

    static Place read(String cursor, String collection, Query query) {
        try {
            var bytes = ByteBuffer.wrap(Base64.getUrlDecoder().decode(cursor));
            if (bytes.getInt() != checksum(bytes.array(), collection, query)) {
                throw refused();
            }
            var value = new byte[Short.toUnsignedInt(bytes.getShort())];
            bytes.get(value);
            return new Place(value, RecordId.checkKey(UTF_8.decode(bytes).toString()));
        } catch (IllegalArgumentException | BufferUnderflowException | InvalidRecordException e) {
            throw refused();
        }
    }

    private static int checksum(byte[] cursor, String collection, Query query) {
        var checksum = new CRC32C();
        String order = FORMAT + " " + collection + " " + query.isReversed() + " "
                + query.sortField().orElse("");
        checksum.update(order.getBytes(UTF_8));
        checksum.update(cursor, Integer.BYTES, cursor.length - Integer.BYTES);
        return (int) checksum.getValue();
    }

    private static InvalidQueryException refused() {
        return new InvalidQueryException(
                "the cursor is not from a query of this collection in this order: pass it on unchanged, with the same sort and direction, or start again without one");
    }
}
