package io.fanstore.backend.files;

import io.fanstore.api.RecordId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Where a copy's files are.
 *
 * @param root the copy's folder
 * @param extension the file name extension of its parts
 */
record Folder(Path root, String extension) {

    private static final Pattern WINDOWS_DEVICE = Pattern.compile("aux|con|nul|prn|com[0-9]|lpt[0-9]");

    /** Tells whether the collection's name is one that this file system keeps for a device. */
    boolean isReserved(String collection) {
        return WINDOWS_DEVICE.matcher(collection).matches()
                && root.getFileSystem().getSeparator().equals("\\");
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
