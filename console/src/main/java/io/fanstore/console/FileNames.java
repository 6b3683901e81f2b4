package io.fanstore.console;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Lists a caller's files for Tab. */
public final class FileNames {

    private FileNames() {}

    /**
     * Returns the paths that begin with some text, in order, and with a slash after each folder. A hidden file is among
     * them only if its dot was typed. A folder that cannot be read gives none.
     *
     * @param base the folder from which a relative path is taken
     */
    public static List<String> startingWith(Path base, String typed) {
        int split = Math.max(typed.lastIndexOf('/'), typed.lastIndexOf(File.separatorChar)) + 1;
        String parent = typed.substring(0, split);
        String start = typed.substring(split);
        try {
            File folder = base.resolve(parent).toFile();
            String[] names = folder.list(
                    (unused, name) -> name.startsWith(start) && (!start.isEmpty() || !name.startsWith(".")));
            return Stream.ofNullable(names)
                    .flatMap(Stream::of)
                    .map(name -> parent + name + (new File(folder, name).isDirectory() ? "/" : ""))
                    .sorted()
                    .toList();
        } catch (InvalidPathException noSuchFolder) {
            return List.of();
        }
    }
}
