package io.fanstore.host.deploy;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Which jars should run, given the files, the last good versions, and the jars that were tried and rejected. It does not
 * depend on the order in which things happened, so a change made while the host was down comes out the same.
 */
final class Plan {

    private static final Comparator<DeployFile.Usable> NEWEST_FIRST = Comparator.comparing(
                    (DeployFile.Usable file) -> file.jar().version())
            .thenComparingLong(file -> file.stamp().modified())
            .thenComparing(DeployFile.Usable::file)
            .reversed();

    private final List<DeployFile.Usable> usable;
    private final Collection<Jar> lastGood;
    private final Set<String> rejected;
    private final Set<Jar> wanted = new LinkedHashSet<>();
    private final Map<Jar, List<Jar>> fallbacks = new HashMap<>();

    /** Makes a plan. Rejected jars are given by their sums. */
    Plan(Collection<DeployFile> files, Collection<Jar> lastGood, Set<String> rejected) {
        this.lastGood = lastGood;
        this.rejected = rejected;
        this.usable = files.stream()
                .filter(DeployFile.Usable.class::isInstance)
                .map(DeployFile.Usable.class::cast)
                .sorted(NEWEST_FIRST)
                .toList();
        var unusableNames = new HashSet<String>();
        for (DeployFile file : files) {
            if (file instanceof DeployFile.Unusable unusable) {
                unusableNames.addAll(unusable.symbolicNames());
            }
        }
        var names = new TreeSet<>(unusableNames);
        usable.forEach(file -> names.add(file.jar().name()));
        names.forEach(name -> choose(name, unusableNames.contains(name)));
    }

    Set<Jar> wanted() {
        return wanted;
    }

    /** Returns what would run if a wanted jar were rejected. Empty if it has nothing to fall back on. */
    List<Jar> fallbacks(Jar jar) {
        return fallbacks.getOrDefault(jar, List.of());
    }

    /** Tells whether a wanted jar has yet to prove itself, and has an earlier version to fall back on. */
    boolean isUpgrade(Jar jar) {
        return !fallbacks(jar).isEmpty();
    }

    /** Returns the wanted jars that have a symbolic name, the newest first. */
    Stream<Jar> versionsOf(String name) {
        return wanted.stream().filter(jar -> jar.name().equals(name));
    }

    /** Returns the file that a jar runs as, out of all that hold it. Empty for a last good version whose file is gone. */
    Optional<String> fileOf(Jar jar) {
        return usable.stream()
                .filter(file -> file.jar().equals(jar))
                .map(DeployFile.Usable::file)
                .findFirst();
    }

    private void choose(String name, boolean hasUnusableFile) {
        List<Jar> dropped = usable.stream()
                .map(DeployFile.Usable::jar)
                .filter(jar -> jar.name().equals(name))
                .distinct()
                .toList();
        List<Jar> replaced = lastGood.stream()
                .filter(jar -> jar.name().equals(name) && !dropped.contains(jar))
                .toList();
        boolean needsFallback = hasUnusableFile || dropped.stream().anyMatch(this::isRejected);
        if (Stream.concat(dropped.stream(), replaced.stream()).allMatch(Jar::library)) {
            var versions = new HashSet<>();
            Stream.concat(dropped.stream(), needsFallback ? replaced.stream() : Stream.empty())
                    .filter(jar -> !isRejected(jar) && versions.add(jar.version()))
                    .forEach(jar -> want(jar, replaced));
        } else {
            // The newest file gets its chance first, even if it is older than the version that it replaced.
            var candidates = new ArrayList<>(replaced);
            candidates.addAll(dropped);
            candidates.sort(Comparator.comparing(Jar::version).reversed());
            if (!dropped.isEmpty()
                    && !(hasUnusableFile && !replaced.isEmpty() && isOlder(dropped.get(0), replaced.get(0)))) {
                candidates.remove(dropped.get(0));
                candidates.add(0, dropped.get(0));
            }
            candidates.removeIf(this::isRejected);
            if (!candidates.isEmpty()) {
                want(candidates.get(0), candidates);
            }
        }
    }

    private void want(Jar jar, List<Jar> others) {
        wanted.add(jar);
        if (!lastGood.contains(jar)) {
            fallbacks.put(
                    jar,
                    others.stream()
                            .filter(other -> !other.equals(jar) && !isRejected(other))
                            .toList());
        }
    }

    private boolean isRejected(Jar jar) {
        return rejected.contains(jar.sum());
    }

    private static boolean isOlder(Jar jar, Jar than) {
        return jar.version().compareTo(than.version()) < 0;
    }
}
