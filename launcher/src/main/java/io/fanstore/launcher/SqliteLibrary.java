package io.fanstore.launcher;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.Driver;
import java.util.HashMap;
import java.util.Map;
import org.osgi.framework.Bundle;

/**
 * Loads SQLite's native library before the host bundle needs it, so that a failure is reported with its real cause.
 *
 * <p>The driver must unpack the library into a folder from which code may run. That is the home's cache, unless the user
 * has chosen a folder with {@code org.sqlite.tmpdir}. For a home on a {@code noexec} mount it is the system's temporary
 * folder. Outside the home the file is deleted once it is loaded, so that a killed process leaves nothing there.
 */
final class SqliteLibrary {

    static final String BUNDLE = "org.xerial.sqlite-jdbc";

    private static final String NAME = System.mapLibraryName("sqlitejdbc");
    private static final String UNPACK_TO = "org.sqlite.tmpdir";
    private static final String LOAD_FROM = "org.sqlite.lib.path";

    private final Bundle driver;
    private final Path scratch;
    private final Path kept;

    SqliteLibrary(HomeFolder home, Bundle driver) {
        this.driver = driver;
        this.scratch = home.frameworkCache();
        this.kept = home.cache().resolve("sqlite-" + System.getProperty("os.arch") + "-" + driver.getVersion());
    }

    /**
     * Loads the library.
     *
     * @param keep whether to keep it for the next start, which saves unpacking. A JVM can load one file only once, so this
     *     is not for an embedded host, which may be started again
     */
    @SuppressWarnings("LockOnNonEnclosingClassLiteral") // This class may be loaded more than once.
    void load(boolean keep) throws IOException {
        // The driver is steered by system properties. Hosts in every class loader share this class, and so take turns.
        synchronized (Driver.class) {
            String chosen = System.getProperty(UNPACK_TO);
            if (chosen != null || !mayRunCode()) {
                loadOutsideHome(requireNonNullElse(chosen, System.getProperty("java.io.tmpdir")));
            } else if (keep && System.getProperty(LOAD_FROM) == null) {
                initialize(Map.of(UNPACK_TO, scratch.toString(), LOAD_FROM, kept.toString()), scratch);
                keepIfUnpacked();
            } else {
                initialize(Map.of(UNPACK_TO, scratch.toString()), scratch);
            }
        }
    }

    /** On a {@code noexec} mount no file counts as executable, whatever its permissions. */
    private boolean mayRunCode() throws IOException {
        File probe = Files.createFile(scratch.resolve("executable.tmp")).toFile();
        probe.setExecutable(true);
        return probe.canExecute();
    }

    private void loadOutsideHome(String parent) throws IOException {
        Path folder;
        try {
            folder = Files.createTempDirectory(Path.of(parent), "fanstore");
        } catch (IOException e) {
            // The user may have installed the library, and then the driver needs no folder.
            initialize(Map.of(), Path.of(parent));
            return;
        }
        try {
            initialize(Map.of(UNPACK_TO, folder.toString()), Path.of(parent));
        } finally {
            for (File file : filesIn(folder)) {
                file.delete();
            }
            folder.toFile().delete();
        }
    }

    private void initialize(Map<String, String> properties, Path where) throws IOException {
        var before = new HashMap<String, String>();
        properties.forEach((name, value) -> before.put(name, System.setProperty(name, value)));
        try {
            driver.loadClass("org.sqlite.SQLiteJDBCLoader")
                    .getMethod("initialize")
                    .invoke(null);
        } catch (ReflectiveOperationException e) {
            throw new IOException(
                    "SQLite's library cannot be loaded from " + where + ": give Java the option -D" + UNPACK_TO
                            + "=DIR, with a folder that can be written and is not mounted noexec",
                    e);
        } finally {
            before.forEach((name, value) -> System.getProperties().compute(name, (key, ours) -> value));
        }
    }

    /** The driver unpacks the library only if the kept one is missing or cannot be loaded. */
    private void keepIfUnpacked() {
        for (File file : filesIn(scratch)) {
            if (file.getName().endsWith(NAME)) {
                try (var channel = FileChannel.open(file.toPath(), StandardOpenOption.READ)) {
                    channel.force(true);
                    Files.move(
                            file.toPath(), Files.createDirectories(kept).resolve(NAME), StandardCopyOption.ATOMIC_MOVE);
                } catch (IOException e) {
                    // The next start unpacks it again.
                }
            }
        }
    }

    private static File[] filesIn(Path folder) {
        return requireNonNullElse(folder.toFile().listFiles(), new File[0]);
    }
}
