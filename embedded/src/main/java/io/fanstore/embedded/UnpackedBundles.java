package io.fanstore.embedded;

import static java.util.Objects.requireNonNull;

import io.fanstore.launcher.Distribution;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * Unpacks the bundles that this jar carries into {@code cache/embedded/<version>} of a home. The home is locked by then,
 * and every start compares each file, so a file that a crash left half written is simply written again.
 */
final class UnpackedBundles {

    /** One archive and not a folder of resources, because not every class loader can list a folder. */
    private static final String ARCHIVE = "bundles.zip";

    private UnpackedBundles() {}

    /** Writes the files that are missing or differ, and deletes all others, such as those of an older version. */
    static Distribution unpack(Path cache) throws IOException {
        InputStream archive = UnpackedBundles.class.getResourceAsStream(ARCHIVE);
        if (archive == null) {
            throw new IOException("the resource io/fanstore/embedded/" + ARCHIVE + " is not on the class path:"
                    + " package the application with all of io.fanstore:embedded");
        }
        Path versions = cache.resolve("embedded");
        var files = new ArrayList<Path>();
        try (var zip = new ZipInputStream(new BufferedInputStream(archive, 1 << 16))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!entry.isDirectory()) {
                    Path file = versions.resolve(entry.getName());
                    update(file, zip.readAllBytes());
                    files.add(file);
                }
            }
        }
        Path folder = versions.resolve(versions.relativize(files.get(0)).getName(0));
        deleteAllBut(files, versions, folder);
        try (var api = new JarFile(folder.resolve("api.jar").toFile())) {
            String packages = api.getManifest().getMainAttributes().getValue("Export-Package");
            return new Distribution(folder.resolve("system"), folder.resolve("bundles"), List.of(packages));
        }
    }

    private static void update(Path file, byte[] content) throws IOException {
        if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), content)) {
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.deleteIfExists(file);
            Files.write(file, content);
        }
    }

    /** A stray jar of the current version would be started, so it must go. Other versions only take up room. */
    private static void deleteAllBut(List<Path> wanted, Path versions, Path current) throws IOException {
        try (Stream<Path> tree = Files.walk(versions)) {
            for (Path file : tree.sorted(Comparator.reverseOrder()).toList()) {
                if (wanted.stream().noneMatch(kept -> kept.startsWith(file))
                        && !file.toFile().delete()
                        && file.startsWith(current)) {
                    throw new AccessDeniedException(file.toString());
                }
            }
        } catch (UncheckedIOException e) {
            throw new IOException("cannot read " + versions + ": delete it", e);
        }
    }
}
