package io.fanstore.host.deploy;

import static java.util.stream.Collectors.joining;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.BundleStatus.State;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Tells the operator about each file. The plan is that of the last pass; how the bundles are doing is asked afresh.
 *
 * @param files what the folder held
 * @param plan what should run
 * @param rejected why jars were rejected, by sum
 * @param installed what is in the framework
 */
record Report(List<DeployFile> files, Plan plan, Map<String, Problem> rejected, List<InstalledJar> installed) {

    static final Report EMPTY = new Report(List.of(), new Plan(List.of(), List.of(), Set.of()), Map.of(), List.of());

    /** Returns the status of each file. The function gives what is wrong with the settings of some pids. */
    List<BundleStatus> statuses(Function<Set<String>, List<String>> settingsProblems) {
        var statuses = new ArrayList<BundleStatus>();
        files.forEach(file -> statuses.add(status(file, settingsProblems)));
        // A bundle that would not stop is still worth a line when its file has gone.
        for (InstalledJar one : installed) {
            if (one.isOverdue()
                    && plan.versionsOf(one.jar().name()).findAny().isEmpty()
                    && files.stream().noneMatch(file -> file.file().equals(one.file()))) {
                one.health().problem().ifPresent(problem -> statuses.add(status(one.file(), one.jar(), problem)));
            }
        }
        statuses.sort(Comparator.comparing(BundleStatus::file));
        return statuses;
    }

    BundleStatus status(DeployFile file, Function<Set<String>, List<String>> settingsProblems) {
        return file instanceof DeployFile.Usable usable
                ? status(usable.file(), usable.jar(), settingsProblems)
                : status((DeployFile.Unusable) file);
    }

    /** Returns the files that hold a bundle, or were meant to. */
    List<String> filesOf(String symbolicName) {
        return files.stream()
                .filter(file -> file.symbolicNames().contains(symbolicName))
                .map(DeployFile::file)
                .toList();
    }

    private BundleStatus status(DeployFile.Unusable file) {
        Problem own = file.problem();
        Problem shown = file.symbolicNames().stream()
                .flatMap(name -> running(name).stream())
                .findFirst()
                .map(jar -> own.withFallback(own.state() == State.FAILED ? State.ROLLED_BACK : own.state(), jar))
                .orElse(own);
        return new BundleStatus(file.file(), shown.state(), file.version(), shown.sentence(file.file()));
    }

    private BundleStatus status(String file, Jar jar, Function<Set<String>, List<String>> settingsProblems) {
        Problem rejection = rejected.get(jar.sum());
        if (rejection != null) {
            return status(
                    file,
                    jar,
                    running(jar.name())
                            .map(old -> rejection.withFallback(State.ROLLED_BACK, old))
                            .orElse(rejection));
        }
        InstalledJar one = find(jar).orElse(null);
        if (one == null || !plan.wanted().contains(jar) || !plan.fileOf(jar).equals(Optional.of(file))) {
            return status(file, jar, superseded(jar));
        }
        Health health = one.health();
        Stream<String> remarks =
                Stream.concat(settingsProblems.apply(health.pids()).stream(), olderVersionsThatHang(jar));
        String version = jar.version().toString();
        Optional<Problem> problem = health.problem().or(one::nameConflict);
        String reason = Stream.concat(problem.map(present -> present.sentence(file)).stream(), remarks)
                .collect(joining("; "));
        return new BundleStatus(file, problem.map(Problem::state).orElse(State.ACTIVE), version, reason);
    }

    private Problem superseded(Jar jar) {
        String by = plan.versionsOf(jar.name())
                .filter(other -> !jar.library() || other.version().equals(jar.version()))
                .findFirst()
                .map(other -> "version " + other.version()
                        + plan.fileOf(other).map(" in "::concat).orElse(""))
                .orElse("another version");
        return new Problem(State.SUPERSEDED, "is superseded by " + by, "take it out, or keep it to go back to");
    }

    private Stream<String> olderVersionsThatHang(Jar jar) {
        return installed.stream()
                .filter(old -> old.isOverdue()
                        && old.jar().name().equals(jar.name())
                        && !old.jar().equals(jar))
                .filter(old -> !rejected.containsKey(old.jar().sum()))
                .flatMap(
                        old -> old
                                .health()
                                .problem()
                                .map(problem ->
                                        problem.sentence("version " + old.jar().version()))
                                .stream());
    }

    private Optional<Jar> running(String name) {
        return plan.versionsOf(name)
                .filter(jar -> find(jar)
                        .filter(one -> one.health().grade() != Health.Grade.BROKEN)
                        .isPresent())
                .findFirst();
    }

    private Optional<InstalledJar> find(Jar jar) {
        return installed.stream().filter(one -> one.jar().equals(jar)).findFirst();
    }

    private static BundleStatus status(String file, Jar jar, Problem problem) {
        return new BundleStatus(file, problem.state(), jar.version().toString(), problem.sentence(file));
    }
}
