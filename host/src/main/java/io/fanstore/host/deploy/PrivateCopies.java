package io.fanstore.host.deploy;

import io.fanstore.host.home.Durable;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Collectors;

/** The jars that bundles are installed from, named by their sums. They outlast the files they were copied from. */
final class PrivateCopies {

    /** A file holds no bundle. */
    static final class NoBundleException extends Exception {
        final transient Problem problem;

        NoBundleException(Problem problem) {
            super(problem.cause());
            this.problem = problem;
        }
    }

    private static final Problem NOT_A_JAR =
            Problem.ignored("is not a jar", "replace it with a bundle, or take it out");
    private static final Problem PLAIN_JAR = Problem.ignored(
            "is a plain jar, with no Bundle-SymbolicName in its manifest",
            "build it as an OSGi bundle, or embed it in the bundle that needs it");
    private static final Problem INCOMPLETE =
            Problem.waiting("is not a complete archive", "let the copy finish, or copy it again");

    private final Path folder;
    private final Map<String, Jar> known = new HashMap<>();

    PrivateCopies(Path folder) {
        this.folder = folder;
    }

    /** Copies a file. What is checked is the copy, so the file may change at any time. */
    Jar take(Path file) throws IOException, NoBundleException {
        if (!Archives.beginsLikeOne(file)) {
            throw new NoBundleException(NOT_A_JAR);
        }
        if (!Archives.endsLikeOne(file)) {
            throw new NoBundleException(INCOMPLETE);
        }
        Path draft;
        MessageDigest digest = sha256();
        try (var in = new DigestInputStream(Files.newInputStream(file), digest)) {
            draft = Durable.draft(folder, in);
        }
        try {
            if (!Archives.endsLikeOne(draft) || !Archives.isIntact(draft)) {
                throw new NoBundleException(INCOMPLETE);
            }
            Jar jar = read(HexFormat.of().formatHex(digest.digest()), draft);
            Durable.publish(draft, jar.copy());
            known.put(jar.sum(), jar);
            return jar;
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Returns an earlier copy, if it is still there and can be read. */
    Optional<Jar> find(String sum) {
        try {
            if (!known.containsKey(sum)) {
                known.put(sum, read(sum, path(sum)));
            }
            return Optional.ofNullable(known.get(sum));
        } catch (NoBundleException | InvalidPathException lost) {
            return Optional.empty();
        }
    }

    /** Deletes all other copies, and drafts that a crash left. */
    void retain(Set<String> sums) throws IOException {
        known.keySet().retainAll(sums);
        Set<Path> kept = sums.stream().map(this::path).collect(Collectors.toSet());
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, file -> !kept.contains(file))) {
            for (Path file : files) {
                Files.deleteIfExists(file);
            }
        } catch (NoSuchFileException none) {
            // Nothing has been deployed yet.
        }
    }

    private Jar read(String sum, Path file) throws NoBundleException {
        try (var jar = new JarFile(file.toFile(), false)) {
            return Jar.of(sum, jar.getManifest(), path(sum)).orElseThrow(() -> new NoBundleException(PLAIN_JAR));
        } catch (IOException | IllegalArgumentException e) {
            throw new NoBundleException(Failures.invalidManifest(e));
        }
    }

    private Path path(String sum) {
        return folder.resolve(sum + ".jar");
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256", e);
        }
    }
}
