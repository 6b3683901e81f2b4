package io.fanstore.host.deploy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Optional;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/** Installs the jars of a plan, and checks each upgrade while the old version still runs. Most bad upgrades end here. */
final class UpgradeCheck {
    private final Installer installer;
    private final KnownJars known;
    private final Requirements requirements;
    private final Retries retries;

    UpgradeCheck(Installer installer, KnownJars known, Requirements requirements, Retries retries) {
        this.installer = installer;
        this.known = known;
        this.requirements = requirements;
        this.retries = retries;
    }

    /** Returns the first jar that must be rejected. If there is none, every jar of the plan is installed. */
    Optional<Rejection> installAndCheck(Plan plan) {
        var wanted = new ArrayList<InstalledJar>();
        for (Jar jar : plan.wanted()) {
            try {
                wanted.add(install(jar, plan));
            } catch (BundleException | IOException | IllegalArgumentException e) {
                return Optional.of(cannotInstall(jar, e));
            }
        }
        for (InstalledJar one : wanted) {
            if (one.state() instanceof JarState.Installed && plan.isUpgrade(one.jar())) {
                one.markChecked();
                Optional<Problem> problem = whyItDoesNotResolve(one).or(() -> whatItTakesFromOthers(one, plan));
                if (problem.isPresent()) {
                    return Optional.of(new Rejection(one.jar(), problem.get(), retries.whenBundlesChange()));
                }
            }
        }
        return Optional.empty();
    }

    private InstalledJar install(Jar jar, Plan plan) throws BundleException, IOException {
        InstalledJar one = installer.install(jar, plan.fileOf(jar).orElse(jar.name()));
        plan.fileOf(jar).ifPresent(one::setFile);
        return one;
    }

    private Rejection cannotInstall(Jar jar, Exception cause) {
        return new Rejection(jar, Failures.ofInstall(cause), retries.whenBundlesChange());
    }

    private Optional<Problem> whyItDoesNotResolve(InstalledJar one) {
        // A singleton cannot resolve while its old version is installed, so only its requirements are looked at.
        if (Jar.isSingleton(one.bundle().getHeaders("").get(Constants.BUNDLE_SYMBOLICNAME))) {
            return requirements.unmet(one.bundle());
        }
        return installer.resolve(one) ? Optional.empty() : Optional.of(requirements.explain(one.bundle()));
    }

    /** Finds a bundle that needs something which only the versions that this upgrade replaces have. */
    private Optional<Problem> whatItTakesFromOthers(InstalledJar upgrade, Plan plan) {
        var replaced = new ArrayList<Bundle>();
        for (Jar old : plan.fallbacks(upgrade.jar())) {
            if (known.isGood(old) && !plan.wanted().contains(old)) {
                try {
                    // After a restart it is not installed, and only the framework can say what it offers.
                    replaced.add(install(old, plan).bundle());
                } catch (BundleException | IOException | IllegalArgumentException e) {
                    known.reject(cannotInstall(old, e));
                }
            }
        }
        return plan.wanted().stream()
                .filter(known::isGood)
                .flatMap(jar -> installer.find(jar).stream())
                .flatMap(other -> requirements
                        .onlyFrom(replaced, other.bundle())
                        .map(need -> Problem.waiting(
                                "does not offer " + need + ", which " + other.file() + " needs",
                                "upgrade that bundle too, or keep the old version in the folder"))
                        .stream())
                .findFirst();
    }
}
