package io.fanstore.backend.files;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.disk.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Makes a copy's parts and its index agree again. Every file that it replaces or deletes is saved in {@code .aside}. */
final class Salvage {

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss.SSSSSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Folder folder;
    private final Format format;
    private final PartReader reader;
    private final IndexFile file;
    private final Path aside;

    Salvage(Folder folder, Format format, PartReader reader, IndexFile file) {
        this.folder = folder;
        this.format = format;
        this.reader = reader;
        this.file = file;
        this.aside = folder.aside().resolve(TIME.format(Instant.now()));
    }

    void run(Position position) throws IOException {
        Optional<String> otherExtension = file.otherExtension();
        if (otherExtension.isPresent()) {
            var old = new Folder(folder.root(), otherExtension.get());
            for (String collection : old.collections()) {
                for (String name : old.files(collection)) {
                    moveAside(old.of(collection).resolve(name));
                }
            }
        }
        if (!file.isSound()) {
            copyAside(folder.index());
            for (String collection : folder.collections()) {
                reader.indexFromFiles(collection);
            }
        }
        file.create(position, file.index().parts());

        for (String collection : folder.collections()) {
            for (Path unlisted : reader.unlistedFiles(collection)) {
                moveAside(unlisted);
            }
        }
        var replacement = new Replacement(folder, file);
        var editor = new PartEditor(format, reader, file.index(), replacement);
        for (Part part : file.index().parts()) {
            // A part with the right checksum is read too, because the format may have changed since it was written.
            PartReader.Content content = readOrEmpty(part);
            if (!content.intact() || content.damage() != null) {
                copyAside(folder.of(part));
                editor.write(part.collection(), part, content.records());
            }
        }
        replacement.commit(position);
    }

    private PartReader.Content readOrEmpty(Part part) throws IOException {
        try {
            return reader.read(part);
        } catch (DamagedCopyException unreadable) {
            return new PartReader.Content(List.of(), false, unreadable);
        }
    }

    private void moveAside(Path original) throws IOException {
        copyAside(original);
        Files.delete(original);
        Folders.sync(requireNonNull(original.getParent()));
    }

    /** Adds {@code .kept} to the name, so that a program that searches by extension does not take the file for a part. */
    private void copyAside(Path original) throws IOException {
        if (Files.exists(original)) {
            Path kept = aside.resolve(folder.root().relativize(original) + ".kept");
            Path directory = requireNonNull(kept.getParent());
            Folders.create(directory);
            folder.write(kept, out -> Files.copy(original, out));
            Folders.sync(directory);
        }
    }
}
