package io.fanstore.backend.archive;

import io.fanstore.api.RecordId;

/**
 * A file of sorted lines.
 *
 * @param first the record of its first line
 * @param last the record of its last line
 * @param bytes roughly its size when unpacked
 */
record Segment(StoredFile file, RecordId first, RecordId last, long bytes) {}
