package io.fanstore.host.config;

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.host.home.Home;
import io.fanstore.host.secrets.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.osgi.framework.Constants;

/** The names and folders that instances of back ends have taken. No two may share either. */
final class Claims {

    private record Claim(String name, Path directory) {}

    private final Home home;
    private final Map<String, Claim> byPid = new TreeMap<>();

    /** Begins with the default instances of the given pids, in their default folders. */
    Claims(Home home, Collection<String> pids) {
        this.home = home;
        pids.stream().filter(Pids::isBackend).forEach(pid -> hold(Pids.defaultInstance(pid), Map.of()));
    }

    /** Notes what an instance has now, so that a newcomer cannot take it. */
    void hold(String pid, Map<String, Object> properties) {
        if (Pids.isBackend(pid)) {
            byPid.put(pid, claim(pid, properties));
        }
    }

    /** Moves an instance to what a file asks for, unless another has it. */
    void take(String pid, ConfigText text, Map<String, Object> properties) throws ConfigException {
        if (!Pids.isBackend(pid)) {
            return;
        }
        Claim claim;
        try {
            claim = claim(pid, properties);
        } catch (InvalidPathException e) {
            throw new ConfigException(
                    text.file(), text.lineOf("directory"), "directory is not a path here (" + e.getReason() + ")");
        }
        if (!claim.equals(byPid.get(pid))) {
            refuseClashes(pid, text, claim);
            byPid.put(pid, claim);
        }
    }

    private void refuseClashes(String pid, ConfigText text, Claim claim) throws ConfigException {
        int line = text.lineOf("directory");
        for (var entry : byPid.entrySet()) {
            Claim other = entry.getValue();
            if (!entry.getKey().equals(pid) && other.name().equals(claim.name())) {
                throw new ConfigException(
                        text.file(), 0, "the name " + claim.name() + " is taken by another back end; rename the file");
            }
            if (!entry.getKey().equals(pid) && overlap(claim.directory(), other.directory())) {
                throw new ConfigException(
                        text.file(),
                        line,
                        "the back end " + other.name() + " keeps its copy in "
                                + Secrets.mask(other.directory().toString())
                                + "; give each instance a directory of its own");
            }
        }
        if (Files.isRegularFile(claim.directory())) {
            throw new ConfigException(text.file(), line, "directory names a file; give a folder");
        }
        for (Path own : List.of(
                home.deploy(),
                home.etc(),
                home.journal(),
                home.cache(),
                home.state(),
                home.logs(),
                home.run(),
                home.aside())) {
            if (overlap(claim.directory(), real(own))) {
                throw new ConfigException(
                        text.file(), line, "Fanstore keeps its own files in " + own + "; choose another directory");
            }
        }
    }

    private Claim claim(String pid, Map<String, Object> properties) {
        var all = new HashMap<>(properties);
        all.put(Constants.SERVICE_PID, pid);
        var settings = BackendSettings.of(all, property -> home.root().toString());
        return new Claim(settings.name(), real(settings.directory()));
    }

    private static boolean overlap(Path one, Path other) {
        return one.startsWith(other) || other.startsWith(one);
    }

    /** Follows the symbolic links in as much of a path as exists. */
    private static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException notYet) {
            Path parent = path.getParent();
            return parent == null ? path : real(parent).resolve(path.getFileName());
        }
    }
}
