package io.fanstore.backend.files;

import io.fanstore.api.Change;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.RecordRefusedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Works out what changes do to a part, and gives the outcome to a {@link Replacement}. */
final class PartEditor {

    /** A part is split above this weight: its records' bytes in the file when splicing, otherwise their keys and JSON. */
    private static final int MAX_WEIGHT = 512 << 10;

    /** The approximate weight of each part after a split. A heavier record gets a part to itself. */
    private static final int PART_WEIGHT = 192 << 10;

    /** Splicing holds a part's bytes in memory, and a format may make a large document many times larger. */
    private static final int SPLICE_LIMIT = 2 << 20;

    private final Format format;
    private final PartReader reader;
    private final Index index;
    private final Replacement replacement;

    PartEditor(Format format, PartReader reader, Index index, Replacement replacement) {
        this.format = format;
        this.reader = reader;
        this.index = index;
        this.replacement = replacement;
    }

    /** Makes changes that all fall in one part, or in a collection that has none. */
    void edit(List<Change> changes) throws IOException {
        String collection = changes.get(0).id().collection();
        Part part = index.partFor(collection, changes.get(0).id().key()).orElse(null);
        try {
            if (part == null) {
                write(collection, null, puts(changes));
            } else if (!splice(part, changes)) {
                write(collection, part, merge(reader.readUnedited(part), Entry::key, changes, puts(changes)));
            }
        } catch (UnwritableRecordException e) {
            throw new RecordRefusedException(new RecordId(collection, e.key()), String.valueOf(e.getMessage()));
        }
    }

    /** Replaces a part with as many parts as the records need. */
    void write(String collection, @Nullable Part replaced, List<Entry> records) throws IOException {
        replace(
                collection,
                replaced,
                cut(records, PartEditor::weight),
                Entry::key,
                piece -> out -> format.write(piece, out));
    }

    /** The bytes of one record, in a part that was read or in one made of the new records. */
    private record Slice(SpliceableFormat.Span span, ByteBuffer bytes) {
        String key() {
            return span.key();
        }

        int length() {
            return span.end() - span.start();
        }
    }

    /** Applies changes by copying the bytes of the other records, without parsing them. Returns false if it cannot. */
    private boolean splice(Part part, List<Change> changes) throws IOException {
        List<Entry> puts = puts(changes);
        if (!(format instanceof SpliceableFormat spliceable)
                || part.checksum().size() + weight(puts, PartEditor::weight) > SPLICE_LIMIT) {
            return false;
        }
        byte[] old = reader.intactBytes(part).orElse(null);
        if (old == null) {
            return false;
        }
        List<Slice> before = slices(spliceable, old);
        List<Slice> added = List.of();
        if (!puts.isEmpty()) {
            var fresh = new ByteArrayOutputStream();
            format.write(puts, fresh);
            added = slices(spliceable, fresh.toByteArray());
        }
        if (before.isEmpty() || added.size() != puts.size()) {
            return false;
        }
        int head = before.get(0).span().start();
        int tail = before.get(before.size() - 1).span().end();
        List<Slice> after = merge(before, Slice::key, changes, added);
        replace(part.collection(), part, cut(after, Slice::length), Slice::key, piece -> out -> {
            out.write(old, 0, head);
            for (Slice slice : piece) {
                out.write(slice.bytes().array(), slice.span().start(), slice.length());
            }
            out.write(old, tail, old.length - tail);
        });
        return true;
    }

    private <T> void replace(
            String collection,
            @Nullable Part replaced,
            List<List<T>> pieces,
            Function<T, String> keyOf,
            Function<List<T>, Disk.Content> contentOf)
            throws IOException {
        if (pieces.isEmpty() && replaced != null) {
            replacement.drop(replaced);
        }
        String name = replaced == null ? null : replaced.file();
        for (List<T> piece : pieces) {
            replacement.write(
                    collection,
                    name != null ? name : replacement.newFile(collection),
                    keyOf.apply(piece.get(0)),
                    keyOf.apply(piece.get(piece.size() - 1)),
                    contentOf.apply(piece));
            name = null;
        }
    }

    private static List<Slice> slices(SpliceableFormat format, byte[] part) throws IOException {
        var bytes = ByteBuffer.wrap(part);
        return format.outline(part).stream().map(span -> new Slice(span, bytes)).toList();
    }

    /** Merges ordered changes into ordered records. {@code puts} has the new form of each put, in order. */
    private static <T> List<T> merge(List<T> records, Function<T, String> keyOf, List<Change> changes, List<T> puts) {
        var merged = new ArrayList<T>(records.size() + puts.size());
        List<String> keys = records.stream().map(keyOf).toList();
        Iterator<T> nextPut = puts.iterator();
        int kept = 0;
        for (Change change : changes) {
            int found = Collections.binarySearch(keys, change.id().key(), RecordId.KEY_ORDER);
            int at = found >= 0 ? found : -found - 1;
            merged.addAll(records.subList(kept, at));
            kept = found >= 0 ? at + 1 : at;
            if (change instanceof Change.Put) {
                merged.add(nextPut.next());
            }
        }
        merged.addAll(records.subList(kept, records.size()));
        return merged;
    }

    /** Cuts records that are too heavy for one part into pieces of about equal weight, with room to grow. */
    private static <T> List<List<T>> cut(List<T> records, ToLongFunction<T> weightOf) {
        long total = weight(records, weightOf);
        if (total <= MAX_WEIGHT) {
            return records.isEmpty() ? List.of() : List.of(records);
        }
        long share = total / (total / PART_WEIGHT + 1);
        var pieces = new ArrayList<List<T>>();
        int start = 0;
        long weight = 0;
        for (int i = 0; i < records.size(); i++) {
            long next = weightOf.applyAsLong(records.get(i));
            if (i > start && (weight > share || next > PART_WEIGHT)) {
                pieces.add(records.subList(start, i));
                start = i;
                weight = 0;
            }
            weight += next;
        }
        pieces.add(records.subList(start, records.size()));
        return pieces;
    }

    private static List<Entry> puts(List<Change> changes) {
        var puts = new ArrayList<Entry>(changes.size());
        for (Change change : changes) {
            if (change instanceof Change.Put put) {
                puts.add(new Entry(put.id().key(), put.document()));
            }
        }
        return puts;
    }

    private static <T> long weight(List<T> records, ToLongFunction<T> weightOf) {
        return records.stream().mapToLong(weightOf).sum();
    }

    static long weight(Entry entry) {
        return (long) entry.key().length() + entry.document().size();
    }
}
