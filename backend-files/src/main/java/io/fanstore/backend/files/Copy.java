package io.fanstore.backend.files;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.RecordRefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The operations on a copy, for as long as its index file is the one that was loaded. */
final class Copy {

    private final Folder folder;
    private final Format format;
    private final PartReader reader;
    private final IndexFile file;
    private final boolean recovered;

    /** A write failed part of the way, so memory and disk may disagree. */
    private boolean writeUnfinished;

    private Copy(Folder folder, Format format, IndexFile file, boolean recovered) {
        this.folder = folder;
        this.format = format;
        this.reader = new PartReader(folder, format, file);
        this.file = file;
        this.recovered = recovered;
    }

    /** Loads a copy, and if it may write, finishes or undoes whatever a crash interrupted. */
    static Copy open(Folder folder, Format format, boolean writable) throws IOException {
        IndexFile file = IndexFile.load(folder);
        if (writable && file.isSound()) {
            if (wasEmptied(folder, file.index())) {
                file.delete();
                file = IndexFile.load(folder);
            } else {
                Replacement.recover(folder, file);
            }
        }
        return new Copy(folder, format, file, writable);
    }

    /** Tells whether all collections were deleted and the hidden index was left, as {@code rm -r folder/*} does. */
    private static boolean wasEmptied(Folder folder, Index index) {
        return !index.collections().isEmpty()
                && index.collections().stream().allMatch(collection -> Files.notExists(folder.of(collection)));
    }

    /** Tells whether opening the copy again would find what this one has in memory. */
    boolean isCurrent(boolean writable) throws IOException {
        return !writeUnfinished
                && writable == recovered
                && file.isCurrent()
                && !(writable && wasEmptied(folder, file.index()));
    }

    Position position() throws DamagedCopyException {
        file.check();
        return file.index().position();
    }

    Set<String> collections() throws IOException {
        checkExtension();
        var collections = new TreeSet<>(folder.collections());
        if (file.isSound()) {
            collections.addAll(file.index().collections());
        }
        return collections;
    }

    List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        checkExtension();
        Index index = file.index();
        if (!file.isSound() && (fromKey.isEmpty() || !index.collections().contains(collection))) {
            reader.indexFromFiles(collection);
        }
        for (Part part : index.partsFrom(collection, fromKey)) {
            if (RecordId.KEY_ORDER.compare(fromKey, part.lastKey()) > 0 && reader.isIntact(part)) {
                continue;
            }
            PartReader.Content content = reader.read(part);
            List<Entry> page = content.records().stream()
                    .dropWhile(entry -> RecordId.KEY_ORDER.compare(entry.key(), fromKey) < 0)
                    .limit(limit)
                    .toList();
            if (!page.isEmpty()) {
                return page;
            }
            content.checkWhole();
        }
        reader.checkForUnlistedFiles(collection);
        return List.of();
    }

    /** Parts can be read without a sound index, but those with another extension would look like no records. */
    private void checkExtension() throws DamagedCopyException {
        if (file.otherExtension().isPresent()) {
            file.check();
        }
    }

    void apply(List<Change> changes, Position position) throws IOException {
        file.check();
        if (!file.isSound() && !folder.collections().isEmpty()) {
            throw new DamagedCopyException(folder.root() + " holds parts and no index: repair it, or restore from it");
        }
        for (Change change : changes) {
            if (change instanceof Change.Put && folder.isReserved(change.id().collection())) {
                throw new RecordRefusedException(
                        change.id(),
                        "Windows allows no folder called " + change.id().collection());
            }
        }
        writeUnfinished = true;
        if (!file.isSound()) {
            file.create(Position.NONE, List.of());
        }
        var replacement = new Replacement(folder, file);
        var editor = new PartEditor(format, reader, file.index(), replacement);
        for (List<Change> run : file.index().groupByPart(changes)) {
            editor.edit(run);
        }
        replacement.commit(position);
        writeUnfinished = false;
    }

    void salvage(Position position) throws IOException {
        writeUnfinished = true;
        new Salvage(folder, format, reader, file).run(position);
        writeUnfinished = false;
    }
}
