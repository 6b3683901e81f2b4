package io.fanstore.backend.files;

import io.fanstore.api.RecordId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;

/**
 * Where a copy's files are.
 *
 * @param root the copy's folder
 * @param extension the file name extension of its parts
 * @param bytesWritten counts what is written to them
 */
record Folder(Path root, String extension, LongAdder bytesWritten) {

    private static final Pattern WINDOWS_DEVICE = Pattern.compile("aux|con|nul|prn|com[0-9]|lpt[0-9]");

    Folder(Path root, String extension) {
        this(root, extension, new LongAdder());
    }

    /** As {@link Disk#write}, and counts the bytes. */
    Checksum write(Path file, Disk.Content content) throws IOException {
        Checksum checksum = Disk.write(file, content);
        bytesWritten.add(checksum.size());
        return checksum;
    }

    /** As {@link Disk#append}, and counts the bytes. */
    void append(Path file, byte[] bytes) throws IOException {
        Disk.append(file, bytes);
        bytesWritten.add(bytes.length);
    }

    /** Tells whether the collection's name is one that this file system keeps for a device. */
    boolean isReserved(String collection) {
        return root.getFileSystem().getSeparator().equals("\\")
                && WINDOWS_DEVICE.matcher(collection).matches();
    }

    Path of(String collection) {
        return root.resolve(collection);
    }

    Path of(Part part) {
        return of(part.collection()).resolve(part.file());
    }

    Path index() {
        return root.resolve(".index");
    }

    Path pending() {
        return root.resolve(".pending");
    }

    Path pending(String collection, String file) {
        return pending().resolve(collection + "." + file + ".tmp");
    }

    Path aside() {
        return root.resolve(".aside");
    }

    /** Returns the collections that have files, whatever the index says. */
    List<String> collections() throws IOException {
        var collections = new ArrayList<String>();
        for (String name : Disk.list(root)) {
            if (RecordId.isCollection(name) && !files(name).isEmpty()) {
                collections.add(name);
            }
        }
        return collections;
    }

    /** Returns the files of a collection that another program would take for parts. */
    List<String> files(String collection) throws IOException {
        if (isReserved(collection)) {
            return List.of();
        }
        return Disk.list(of(collection)).stream()
                .filter(name -> !name.startsWith(".") && name.endsWith("." + extension))
                .toList();
    }

    IOException replaced() {
        return new IOException(root + " was deleted or replaced while in use");
    }
}
