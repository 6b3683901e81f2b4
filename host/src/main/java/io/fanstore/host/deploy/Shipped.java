package io.fanstore.host.deploy;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.host.home.Durable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The jars that come with Fanstore, and their copies in the deploy folder. */
final class Shipped {

    private static final List<String> IN_A_NEW_HOME = List.of("backend-text.jar", "backend-xml.jar");

    private final SortedMap<String, Path> jars = new TreeMap<>();
    private final Path deploy;

    Shipped(@Nullable String folder, Path deploy) {
        this.deploy = deploy;
        File[] files = folder == null ? null : Path.of(folder).toFile().listFiles();
        for (File file : requireNonNullElse(files, new File[0])) {
            if (file.getName().endsWith(".jar")) {
                jars.put(file.getName(), file.toPath());
            }
        }
    }

    /** Returns the short name of a jar, as in {@code add yaml}. */
    static String shortName(String file) {
        return file.replaceFirst("^backend-", "").replaceFirst("(?i)(-\\d[^/]*)?\\.jar$", "");
    }

    List<String> names() {
        return jars.keySet().stream().map(Shipped::shortName).sorted().toList();
    }

    Optional<Path> find(String name) {
        return Stream.of("backend-" + name + ".jar", name + ".jar")
                .flatMap(file -> Stream.ofNullable(jars.get(file)))
                .findFirst();
    }

    /** Creates the deploy folder of a new home. It appears whole, so that a crash cannot leave it half filled. */
    void seed() throws IOException {
        Path draft = Files.createDirectories(deploy.resolveSibling(".deploy.tmp"));
        for (String file : IN_A_NEW_HOME) {
            if (jars.containsKey(file)) {
                copy(jars.get(file), draft.resolve(file));
            }
        }
        Files.move(draft, deploy, StandardCopyOption.ATOMIC_MOVE);
    }

    /**
     * Replaces the jars that an earlier release shipped and nobody has changed since.
     *
     * @param unchanged the sums that files had when they were the same as shipped ones
     * @return whether it replaced any
     */
    boolean refresh(Collection<DeployFile> files, Map<String, String> unchanged) throws IOException {
        boolean replaced = false;
        for (DeployFile file : files) {
            Path shipped = jars.get(file.file());
            if (shipped != null
                    && file instanceof DeployFile.Usable usable
                    && usable.jar().sum().equals(unchanged.get(file.file()))
                    && Files.mismatch(shipped, usable.jar().copy()) >= 0) {
                copy(shipped, deploy.resolve(file.file()));
                replaced = true;
            }
        }
        return replaced;
    }

    /** Notes which files are the same as shipped ones, however they came to be there. */
    void recognise(Collection<DeployFile> files, Map<String, String> unchanged) {
        for (DeployFile file : files) {
            Path shipped = jars.get(file.file());
            if (shipped != null
                    && file instanceof DeployFile.Usable usable
                    && !usable.jar().sum().equals(unchanged.get(file.file()))) {
                if (same(shipped, usable.jar().copy())) {
                    unchanged.put(file.file(), usable.jar().sum());
                } else {
                    unchanged.remove(file.file());
                }
            }
        }
    }

    private static boolean same(Path one, Path other) {
        try {
            return Files.mismatch(one, other) < 0;
        } catch (IOException releaseRemoved) {
            return false;
        }
    }

    private static void copy(Path from, Path to) throws IOException {
        try (InputStream in = Files.newInputStream(from)) {
            Durable.replace(to, in);
        }
    }
}
