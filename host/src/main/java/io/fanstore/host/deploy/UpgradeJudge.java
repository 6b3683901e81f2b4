package io.fanstore.host.deploy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import org.osgi.framework.Bundle;

/** Looks at jars once they have been started. It approves those that work, and rejects an upgrade that is worse. */
final class UpgradeJudge {
    private final Installer installer;
    private final KnownJars known;
    private final DeployContext shared;
    private final Retries retries;

    UpgradeJudge(Installer installer, KnownJars known, DeployContext shared, Retries retries) {
        this.installer = installer;
        this.known = known;
        this.shared = shared;
        this.retries = retries;
    }

    /** Approves the jars of a plan in turn, until it comes to one that must be rejected, and returns that. */
    Optional<Rejection> judge(Plan plan) {
        boolean servicesMayCome = installer.all().stream().anyMatch(InstalledJar::isUnderWay);
        for (Jar jar : plan.wanted()) {
            Optional<Rejection> rejection = installer
                    .find(jar)
                    .filter(one -> !one.isUnderWay() && known.grade(jar) != Health.Grade.WHOLE)
                    .flatMap(one -> judge(one, plan, servicesMayCome));
            if (rejection.isPresent()) {
                return rejection;
            }
        }
        return Optional.empty();
    }

    private Optional<Rejection> judge(InstalledJar one, Plan plan, boolean servicesMayCome) {
        if (!one.wasStarted()) {
            return Optional.empty();
        }
        if (!known.isGood(one.jar())) {
            Optional<Rejection> rejection = rejectIfHung(one).or(() -> rejectIfNameIsTaken(one));
            if (rejection.isPresent()) {
                return rejection;
            }
        }
        if (!plan.isUpgrade(one.jar())) {
            approve(one, one.health());
            return Optional.empty();
        }
        return one.wasStoppedByOperator() ? Optional.empty() : judgeUpgrade(one, plan, servicesMayCome);
    }

    private Optional<Rejection> judgeUpgrade(InstalledJar one, Plan plan, boolean servicesMayCome) {
        Health health = one.health();
        Health.Grade expected = plan.fallbacks(one.jar()).stream()
                .map(known::grade)
                .reduce(Health.Grade.PARTIAL, BinaryOperator.maxBy(Comparator.naturalOrder()));
        if (health.grade().compareTo(expected) < 0) {
            if (servicesMayCome && !health.missingServices().isEmpty()) {
                return Optional.empty();
            }
            BooleanSupplier retry = one.bundle().getState() == Bundle.INSTALLED
                    ? retries.whenBundlesChange()
                    : retries.whenSettingsOrServicesChange(one.jar(), health);
            return Optional.of(new Rejection(one.jar(), health.problem().orElseThrow(), retry));
        }
        for (InstalledJar dependent : installer.withDependents(one)) {
            if (!dependent.equals(one) && dependent.wasStarted() && known.isGood(dependent.jar())) {
                if (dependent.isUnderWay()) {
                    return Optional.empty();
                }
                Optional<Problem> broken = dependent.health().problem();
                if (broken.isPresent() && (dependent.hasFailed() || dependent.isOverdue())) {
                    var problem = Problem.failed(
                            "broke " + dependent.file() + ", which "
                                    + broken.get().cause(),
                            "upgrade that bundle too, or replace this one");
                    return Optional.of(new Rejection(one.jar(), problem, retries.whenBundlesChange()));
                }
            }
        }
        approve(one, health);
        return Optional.empty();
    }

    /** While the store is not running, a name conflict cannot be seen, so no jar is approved. */
    private void approve(InstalledJar one, Health health) {
        if (shared.nameConflicts().get().isPresent() && one.nameConflict().isEmpty()) {
            known.approve(one.jar(), health.grade());
        }
    }

    private static Optional<Rejection> rejectIfHung(InstalledJar one) {
        return one.isOverdue()
                ? one.health().problem().map(problem -> new Rejection(one.jar(), problem, Rejection.AFTER_HANG))
                : Optional.empty();
    }

    /** Left running, such a jar would take the name over as soon as its owner is upgraded. */
    private Optional<Rejection> rejectIfNameIsTaken(InstalledJar one) {
        boolean ownOldVersionHangs = installer.all().stream()
                .anyMatch(other ->
                        other.isOverdue() && other.jar().name().equals(one.jar().name()));
        return one.nameConflict().filter(problem -> !ownOldVersionHangs).map(problem -> {
            var others = new ArrayList<>(installer.others());
            installer.all().stream().filter(other -> !other.equals(one)).forEach(other -> others.add(other.bundle()));
            return new Rejection(one.jar(), problem, retries.whenNameMayBeFree(one.health(), others));
        });
    }
}
