package io.fanstore.backend.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.disk.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Index} on disk: a heading, then {@link IndexBlock}s. Appending a block costs the same however many parts
 * there are, and the file is written afresh when most of it is out of date. A crash can leave only the last block
 * incomplete, and such a block is ignored.
 */
final class IndexFile {

    private static final int VERSION = 1;
    private static final Pattern HEADING = Pattern.compile("fanstore-copy\t([0-9]{1,9})\t(.*)");
    private static final int SPARE_LINES = 1000;

    private final Folder folder;
    private Index index = new Index();
    private Disk.@Nullable Stamp stamp;
    private @Nullable String damage;
    private @Nullable String otherExtension;
    private int lines;
    private boolean endsInPartialBlock;

    /** The blocks since the last position: their files may not have been renamed or deleted yet. */
    private final List<IndexBlock> unfinished = new ArrayList<>();

    /** The checksums that each part has had, by its path, since the file was last written afresh. */
    private final Map<String, Set<Checksum>> history = new HashMap<>();

    private IndexFile(Folder folder) {
        this.folder = folder;
    }

    /**
     * Reads the index, which may turn out to be absent or damaged.
     *
     * @throws IOException if it is of a newer version
     */
    static IndexFile load(Folder folder) throws IOException {
        var file = new IndexFile(folder);
        file.stamp = Disk.stamp(folder.index());
        if (file.stamp != null) {
            file.parse(List.of(new String(Files.readAllBytes(folder.index()), UTF_8).split("\r?\n", -1)));
        }
        return file;
    }

    private void parse(List<String> text) throws IOException {
        Matcher heading = HEADING.matcher(text.get(0));
        if (!heading.matches()) {
            damagedAt(1);
            return;
        }
        if (Integer.parseInt(heading.group(1)) > VERSION) {
            throw new IOException("%s is in format %s, and this Fanstore reads up to %d: upgrade Fanstore"
                    .formatted(folder.root(), heading.group(1), VERSION));
        }
        if (!heading.group(2).equals(folder.extension())) {
            otherExtension = heading.group(2);
            damage = ("%s holds a copy in .%s files, and this back end writes .%s files (if that copy is"
                            + " another back end's, give this one a directory of its own)")
                    .formatted(folder.root(), otherExtension, folder.extension());
            return;
        }
        int start = 1;
        // The last element is the text after the last line feed, so it is not a complete line.
        for (int i = start; i < text.size() - 1; i++) {
            if (text.get(i).startsWith(IndexBlock.END)) {
                Optional<IndexBlock> block = IndexBlock.parse(text.subList(start, i), text.get(i));
                if (block.isPresent()) {
                    absorb(block.get());
                    start = i + 1;
                } else if (i < text.size() - 2) {
                    damagedAt(start + 1);
                    return;
                }
            }
        }
        endsInPartialBlock =
                start < text.size() - 1 || !text.get(text.size() - 1).isEmpty();
        if (start == 1) {
            damagedAt(2);
        }
    }

    private void damagedAt(int line) {
        index = new Index();
        damage = folder.index() + ", line " + line + ": the index is damaged";
    }

    Index index() {
        return index;
    }

    /** Tells whether there is a file, and it could be read. */
    boolean isSound() {
        return stamp != null && damage == null;
    }

    void check() throws DamagedCopyException {
        if (damage != null) {
            throw new DamagedCopyException(damage);
        }
    }

    /** Returns the extension of the copy's parts if it is not this back end's. That counts as damage. */
    Optional<String> otherExtension() {
        return Optional.ofNullable(otherExtension);
    }

    /** Tells whether the back end is known to have written a part's file with this checksum at some time. */
    boolean hadChecksum(Part part, Checksum checksum) {
        return history.getOrDefault(part.path(), Set.of()).contains(checksum);
    }

    /** Tells whether nothing else has changed, replaced or deleted the file. */
    boolean isCurrent() throws IOException {
        return Objects.equals(stamp, Disk.stamp(folder.index()));
    }

    List<IndexBlock> unfinished() {
        return List.copyOf(unfinished);
    }

    /** Adds a block, and returns once it is on disk. */
    void append(IndexBlock block) throws IOException {
        if (!isCurrent()) {
            throw folder.replaced();
        }
        if (endsInPartialBlock || (unfinished.isEmpty() && lines > 2 * index.size() + SPARE_LINES)) {
            create(index.position(), index.parts());
        }
        folder.append(folder.index(), block.toBytes());
        stamp = Disk.stamp(folder.index());
        absorb(block);
    }

    /** Replaces the file, atomically, with one that holds only this position and these parts. */
    void create(Position position, List<Part> parts) throws IOException {
        var block = new IndexBlock(List.of(), parts, position);
        Path next = folder.root().resolve(".index.tmp");
        folder.write(next, out -> {
            out.write(("fanstore-copy\t" + VERSION + "\t" + folder.extension() + "\n").getBytes(UTF_8));
            out.write(block.toBytes());
        });
        Disk.rename(next, folder.index());
        Folders.sync(folder.root());
        stamp = Disk.stamp(folder.index());
        index = new Index();
        damage = null;
        otherExtension = null;
        history.clear();
        endsInPartialBlock = false;
        lines = 0;
        absorb(block);
    }

    void delete() throws IOException {
        Files.deleteIfExists(folder.index());
    }

    private void absorb(IndexBlock block) {
        index.update(block.dropped(), block.written());
        for (Part part : block.written()) {
            history.computeIfAbsent(part.path(), path -> new HashSet<>()).add(part.checksum());
        }
        lines += block.lines();
        if (block.position() == null) {
            unfinished.add(block);
        } else {
            index.moveTo(block.position());
            unfinished.clear();
        }
    }
}
