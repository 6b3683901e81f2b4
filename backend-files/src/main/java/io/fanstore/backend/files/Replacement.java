package io.fanstore.backend.files;

import io.fanstore.api.Position;
import io.fanstore.backend.disk.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Replaces any number of parts so that a crash at any moment can be undone or finished.
 *
 * <ol>
 *   <li>The new contents are written to {@code .pending} and synced. A crash here loses only them.
 *   <li>The index records them. This is the commit point.
 *   <li>They are renamed into place, and their folders synced. After a crash, {@link #recover} does the rest of this.
 *   <li>The index records the position.
 * </ol>
 */
final class Replacement {

    private final Folder folder;
    private final IndexFile file;
    private final List<Part> written = new ArrayList<>();
    private final List<Part> dropped = new ArrayList<>();
    private final Map<String, Integer> lastNumbers = new HashMap<>();

    Replacement(Folder folder, IndexFile file) {
        this.folder = folder;
        this.file = file;
    }

    static void recover(Folder folder, IndexFile file) throws IOException {
        // A process that was killed may have written the last block without syncing it.
        Disk.syncFile(folder.index());
        Folders.sync(folder.root());
        for (IndexBlock block : file.unfinished()) {
            var replacement = new Replacement(folder, file);
            replacement.written.addAll(block.written());
            replacement.dropped.addAll(block.dropped());
            replacement.install(true);
        }
        if (!file.unfinished().isEmpty()) {
            file.append(new IndexBlock(List.of(), List.of(), file.index().position()));
        }
        for (String leftover : Disk.list(folder.pending())) {
            Files.deleteIfExists(folder.pending().resolve(leftover));
        }
    }

    /** Returns a name that no file of the collection has. */
    String newFile(String collection) {
        int number = lastNumbers.getOrDefault(
                collection, file.index().partsOf(collection).size());
        String name;
        do {
            name = String.format(Locale.ROOT, "%06d.%s", ++number, folder.extension());
        } while (file.index().lists(collection, name)
                || Files.exists(folder.of(collection).resolve(name)));
        lastNumbers.put(collection, number);
        return name;
    }

    void write(String collection, String name, String firstKey, String lastKey, Disk.Content content)
            throws IOException {
        // Folders.create would sync the name of this empty folder in every round. That is needed only after a
        // failed write, and recover() does it then.
        if (written.isEmpty() && !Files.isDirectory(folder.pending())) {
            Folders.create(folder.pending());
        }
        Checksum checksum = folder.write(folder.pending(collection, name), content);
        written.add(new Part(collection, name, firstKey, lastKey, checksum));
    }

    void drop(Part part) {
        dropped.add(part);
    }

    void commit(Position position) throws IOException {
        if (!written.isEmpty()) {
            for (String collection : collectionsOf(written.stream())) {
                if (!file.index().collections().contains(collection)) {
                    Folders.create(folder.of(collection));
                }
            }
            Folders.sync(folder.pending());
        }
        if (!written.isEmpty() || !dropped.isEmpty()) {
            file.append(new IndexBlock(dropped, written, null));
            install(false);
        }
        file.append(new IndexBlock(List.of(), List.of(), position));
    }

    private void install(boolean recovering) throws IOException {
        // Backwards, so that when a part splits, a reader may meet a record twice but never misses one.
        for (int i = written.size() - 1; i >= 0; i--) {
            Part part = written.get(i);
            Path pending = folder.pending(part.collection(), part.file());
            if (!recovering || part.matches(pending)) {
                Disk.rename(pending, folder.of(part));
            }
        }
        for (Part part : dropped) {
            Files.deleteIfExists(folder.of(part));
        }
        for (String collection : collectionsOf(Stream.concat(written.stream(), dropped.stream()))) {
            Path directory = folder.of(collection);
            if (Files.isDirectory(directory)) {
                Folders.sync(directory);
                if (!file.index().collections().contains(collection)
                        && Disk.list(directory).isEmpty()) {
                    Files.delete(directory);
                }
            }
        }
    }

    private static List<String> collectionsOf(Stream<Part> parts) {
        return parts.map(Part::collection).distinct().toList();
    }
}
