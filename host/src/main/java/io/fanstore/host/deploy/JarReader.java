package io.fanstore.host.deploy;

import io.fanstore.host.deploy.Ledger.Section;
import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.Stamp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the files of the deploy folder into private copies, and remembers which bundle each has held. */
final class JarReader implements Listing.Reader<DeployFile> {

    private final PrivateCopies copies;
    private final Map<String, String> read;
    private final Map<String, String> held;

    JarReader(PrivateCopies copies, Ledger ledger) {
        this.copies = copies;
        this.read = ledger.section(Section.READ);
        this.held = ledger.section(Section.HELD);
    }

    @Override
    public DeployFile read(Path path, Stamp stamp) throws IOException {
        String file = path.getFileName().toString();
        if (!file.toLowerCase(Locale.ROOT).endsWith(".jar")) {
            var problem = Problem.ignored("is not named *.jar", "rename it if it is a bundle, or take it out");
            return new DeployFile.Unusable(file, problem, "", Set.of());
        }
        try {
            String prefix = stamp.text() + " ";
            Optional<Jar> unchanged = Optional.ofNullable(read.get(file))
                    .filter(entry -> entry.startsWith(prefix))
                    .flatMap(entry -> copies.find(entry.substring(prefix.length())));
            Jar jar = unchanged.isPresent() ? unchanged.get() : copies.take(path);
            read.put(file, prefix + jar.sum());
            held.put(file, jar.name());
            return new DeployFile.Usable(file, stamp, jar);
        } catch (PrivateCopies.NoBundleException e) {
            return unusable(path, e.problem);
        }
    }

    @Override
    public DeployFile unreadable(Path path, String cause) {
        return unusable(
                path,
                Problem.waiting("could not be copied (" + cause + ")", "check its permissions and the free space"));
    }

    /** Forgets all other files. */
    void retain(Set<String> files) {
        read.keySet().retainAll(files);
        held.keySet().retainAll(files);
    }

    private DeployFile unusable(Path path, Problem problem) {
        String file = path.getFileName().toString();
        Set<String> symbolicNames = Stream.concat(Stream.ofNullable(held.get(file)), Archives.peekName(path).stream())
                .collect(Collectors.toSet());
        return new DeployFile.Unusable(file, problem, "", symbolicNames);
    }
}
