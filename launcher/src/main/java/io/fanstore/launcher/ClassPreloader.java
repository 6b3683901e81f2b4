package io.fanstore.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.osgi.framework.Bundle;

/**
 * Loads the classes that a start needs from the system bundles, ahead of the thread that starts them. Even with the
 * class-data archive, Felix must unpack each class from its jar. No class is initialized, so none of their code runs.
 *
 * <p>The script {@code lib/archive-classes} writes the list. Each line has a class's name, a space and its jar's name. A
 * list that is out of date or damaged only saves less time.
 */
final class ClassPreloader implements Runnable {

    private final Path list;
    private final Map<String, Bundle> bundlesByJar;

    /** The bundles must be resolved. Felix may fail a bundle's start if another thread is resolving that bundle. */
    ClassPreloader(Path list, Map<String, Bundle> bundlesByJar) {
        this.list = list;
        this.bundlesByJar = bundlesByJar;
    }

    @Override
    public void run() {
        try {
            for (String line : Files.readAllLines(list)) {
                load(line);
            }
        } catch (IOException e) {
            // Without the list, each class is loaded at its first use.
        }
    }

    private void load(String line) {
        int space = line.indexOf(' ');
        Bundle bundle = bundlesByJar.get(line.substring(space + 1));
        try {
            if (space > 0 && bundle != null) {
                bundle.loadClass(line.substring(0, space));
            }
        } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
            // The list is out of date, or the host has stopped. If the start needs this class, it reports the fault.
        }
    }
}
