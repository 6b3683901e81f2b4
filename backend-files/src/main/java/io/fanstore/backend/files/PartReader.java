package io.fanstore.backend.files;

import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads parts, and checks them against the index.
 *
 * <p>A part that was edited by hand is read as it stands, in any order, as long as each key is in its range. Two kinds of
 * part are read and then reported as damage: one that lacks its last record, because it may have been cut off, and one
 * that has a checksum which the index gave it earlier, because it was put back from a backup.
 */
final class PartReader {

    /** Far more than is ever written to one part, and little enough to hold in memory. */
    private static final long MAX_WEIGHT = 3L * Document.MAX_BYTES;

    /**
     * What a part holds.
     *
     * @param records in key order
     * @param intact whether the file is byte for byte what was written
     * @param damage set if the records are readable, but are not all that there should be
     */
    record Content(
            List<Entry> records, boolean intact, @Nullable DamagedCopyException damage) {
        void checkWhole() throws DamagedCopyException {
            if (damage != null) {
                throw damage;
            }
        }
    }

    private final Folder folder;
    private final Format format;
    private final IndexFile indexFile;

    PartReader(Folder folder, Format format, IndexFile indexFile) {
        this.folder = folder;
        this.format = format;
        this.indexFile = indexFile;
    }

    boolean isIntact(Part part) throws IOException {
        return part.matches(locate(part));
    }

    /** Returns the bytes of a part if they are exactly those that were written. */
    Optional<byte[]> intactBytes(Part part) throws IOException {
        return part.hasSizeOf(folder.of(part))
                ? Optional.of(Files.readAllBytes(folder.of(part)))
                        .filter(bytes -> Checksum.of(bytes).equals(part.checksum()))
                : Optional.empty();
    }

    Content read(Part part) throws IOException {
        Path file = locate(part);
        List<Entry> records = read(file, indexFile.index().rangeOf(part));
        Checksum checksum = Checksum.of(file);
        boolean intact = checksum.equals(part.checksum());
        String problem = null;
        if (records.isEmpty()
                || RecordId.KEY_ORDER.compare(records.get(records.size() - 1).key(), part.lastKey()) < 0) {
            problem = "%s, line %d: the part ends without its last record, %s, so it was cut off or edited"
                    .formatted(file, countLines(file), part.lastKey());
        } else if (!intact && indexFile.hadChecksum(part, checksum)) {
            problem = file + ": the part is an older version of itself, so it lacks later writes";
        }
        return new Content(records, intact, problem == null ? null : edited(part, problem));
    }

    /** Reads a part that is about to be rewritten, which would give an edit a new checksum and so hide it. */
    List<Entry> readUnedited(Part part) throws IOException {
        Content content = read(part);
        content.checkWhole();
        if (!content.intact() && !differsInLayoutOnly(part, content.records())) {
            throw edited(
                    part, folder.of(part) + ": the part does not match its checksum, so it was edited or replaced");
        }
        return content.records();
    }

    /** An editor or a version control system may change line endings or white space, and no record. */
    private boolean differsInLayoutOnly(Part part, List<Entry> records) throws IOException {
        var bytes = new ByteArrayOutputStream();
        try {
            format.write(records, bytes);
        } catch (UnwritableRecordException addedByHand) {
            return false;
        }
        return Checksum.of(bytes.toByteArray()).equals(part.checksum());
    }

    /** After a crash, a part may still be in {@code .pending}. It stays there if the folder cannot be written. */
    private Path locate(Part part) throws IOException {
        Path pending = folder.pending(part.collection(), part.file());
        return !indexFile.unfinished().isEmpty() && part.matches(pending) ? pending : folder.of(part);
    }

    /** Works out a collection's parts from its files, for a copy whose index is lost. */
    void indexFromFiles(String collection) throws IOException {
        Index index = indexFile.index();
        index.update(List.copyOf(index.partsOf(collection).values()), List.of());
        for (String name : folder.files(collection)) {
            try {
                List<Entry> records = read(folder.of(collection).resolve(name), Index.Range.ALL);
                if (Part.isFileName(name)
                        && !records.isEmpty()
                        && !index.partsOf(collection).containsKey(records.get(0).key())) {
                    String last = records.get(records.size() - 1).key();
                    index.update(
                            List.of(),
                            List.of(new Part(collection, name, records.get(0).key(), last, Checksum.UNKNOWN)));
                }
            } catch (DamagedCopyException reportedLater) {
                // It stays out of the index, so checkForUnlistedFiles reports it.
            }
        }
    }

    /** Returns the files that look like parts and are not in the index, except those that a crash left undeleted. */
    List<Path> unlistedFiles(String collection) throws IOException {
        List<Path> dropped = indexFile.unfinished().stream()
                .flatMap(block -> block.dropped().stream())
                .map(folder::of)
                .toList();
        return folder.files(collection).stream()
                .filter(name -> !indexFile.index().lists(collection, name))
                .map(folder.of(collection)::resolve)
                .filter(file -> !dropped.contains(file))
                .toList();
    }

    void checkForUnlistedFiles(String collection) throws IOException {
        List<Path> unlisted = unlistedFiles(collection);
        if (!unlisted.isEmpty()) {
            read(unlisted.get(0), Index.Range.ALL);
            throw new DamagedCopyException(unlisted.get(0) + " is not one of this copy's parts"
                    + (unlisted.size() > 1 ? ", nor are " + (unlisted.size() - 1) + " more files there" : ""));
        }
    }

    private List<Entry> read(Path file, Index.Range range) throws IOException {
        var records = new ArrayList<Entry>();
        long[] weight = {0};
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) == 0) {
                throw new MalformedPartException(1, "the part is empty");
            }
            format.read(in, entry -> {
                weight[0] += PartEditor.weight(entry);
                if (weight[0] > MAX_WEIGHT) {
                    throw new InvalidRecordException("the file is too large to be a part");
                }
                records.add(entry);
            });
        } catch (NoSuchFileException e) {
            throw damage(file + ": the part is missing", range);
        } catch (MalformedPartException e) {
            throw damage(file + ", line " + e.line() + ": " + e.getMessage(), range);
        } catch (InvalidRecordException e) {
            throw damage(file + ", record " + (records.size() + 1) + ": " + e.getMessage(), range);
        } catch (IOException | RuntimeException e) {
            // Reading the bytes alone throws if the fault is the disk's. Otherwise the format failed on the content.
            Checksum.of(file);
            throw damage(file + ", record " + (records.size() + 1) + ": " + e, range);
        }
        records.sort(Comparator.comparing(Entry::key, RecordId.KEY_ORDER));
        for (int i = 0; i < records.size(); i++) {
            String key = records.get(i).key();
            if (i > 0 && key.equals(records.get(i - 1).key())) {
                throw damage(file + ": the key " + key + " is there twice", range);
            }
            if (!range.contains(key)) {
                throw damage(file + ": the key " + key + " belongs in another part, among the keys next to it", range);
            }
        }
        return records;
    }

    private DamagedCopyException edited(Part part, String message) {
        return new DamagedCopyException(message, indexFile.index().rangeOf(part).until(), true);
    }

    private static DamagedCopyException damage(String message, Index.Range range) {
        return new DamagedCopyException(message, range.until(), false);
    }

    private static long countLines(Path file) throws IOException {
        try (Stream<String> lines = Files.lines(file, StandardCharsets.ISO_8859_1)) {
            return lines.count();
        }
    }
}
