package io.fanstore.launcher;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where the bundles of an installation are.
 *
 * @param system the folder of those that every host runs
 * @param shipped the folder of those that {@code add} puts into the deploy folder
 * @param sharedPackages packages that bundles take from the launcher's class loader, as Export-Package clauses
 */
public record Distribution(Path system, Path shipped, List<String> sharedPackages) {

    /** Provides the bundles for a host, which has locked its home by then. */
    @FunctionalInterface
    public interface Source {
        /** Returns the bundles, which may first be unpacked into the given cache folder of the home. */
        Distribution open(Path cache) throws IOException;
    }

    /** Finds the installation whose {@code lib} folder holds the launcher. */
    static Distribution ofThisProgram() throws IOException {
        try {
            Path jar = Path.of(Distribution.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            Path root = jar.resolve("../..").normalize();
            return new Distribution(root.resolve("system"), root.resolve("bundles"), List.of());
        } catch (URISyntaxException e) {
            throw new IOException("cannot tell where Fanstore is installed: " + e.getMessage(), e);
        }
    }

    /** Returns the file for the {@link ClassPreloader}, which need not exist. */
    Path classList() {
        return system.resolveSibling("lib/classes.list");
    }

    List<Path> systemBundles() throws IOException {
        try (Stream<Path> files = Files.list(system)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        } catch (NoSuchFileException e) {
            throw new IOException(system + " is missing: install Fanstore again", e);
        }
    }
}
