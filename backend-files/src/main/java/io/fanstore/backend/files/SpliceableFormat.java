package io.fanstore.backend.files;

import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A format whose parts are a fixed head, the records one after another, and a fixed tail. Changing a part then copies
 * the bytes of its other records instead of parsing them, which is many times faster.
 */
@ConsumerType
public interface SpliceableFormat extends Format {

    /**
     * The bytes of one record in a part.
     *
     * @param key the record's key
     * @param start the offset of its first byte
     * @param end the offset after its last byte, where the next record or the tail starts
     */
    record Span(String key, int start, int end) {}

    /**
     * Finds the records, in order, in a part that is known to be exactly as {@link #write} made it. If none are
     * returned, the part is parsed and written in full instead.
     */
    List<Span> outline(byte[] part) throws IOException;
}
