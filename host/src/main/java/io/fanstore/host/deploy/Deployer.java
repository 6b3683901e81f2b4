package io.fanstore.host.deploy;

import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.deploy.Ledger.Section;
import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.Watch;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/**
 * Makes the framework match the deploy folder, a step at a time.
 *
 * <p>Each pass plans afresh, takes whatever steps need no waiting, and returns. The end of a start or stop prompts the
 * next pass. So a bundle that hangs holds up only its own next version, and only for the time limit. One thread runs passes.
 */
final class Deployer {
    private enum Phase {
        /** The jars that were in the folder when the host started have yet to settle. */
        STARTING,
        /** A bundle is starting or stopping, so another pass is needed. */
        WORKING,
        /** All is done, but each pass looks again: a bundle is not whole, or the ledger could not be saved. */
        WATCHING,
        /** Nothing can change without an event, so a pass need only look at the files. */
        IDLE
    }

    private final Home home;
    private final Shipped shipped;
    private final Installer installer;
    private final ConfigFolder config;
    private final Ledger ledger;
    private final PrivateCopies copies;
    private final JarReader reader;
    private final Listing<DeployFile> folder;
    private final Listing<AllowList> etc;
    private final KnownJars known;
    private final AtomicLong callsBegun;
    private final Retries retries;
    private final UpgradeCheck check;
    private final UpgradeJudge judge;
    private final Map<String, String> stopped;
    private final Set<InstalledJar> toReinstall = new HashSet<>();
    private Set<DeployFile> lastSeen;
    private Phase phase = Phase.STARTING;
    private volatile Report report = Report.EMPTY;

    /** Prepares the home's deploy folder, and reads it. */
    Deployer(Home home, Shipped shipped, Installer installer, DeployContext shared, ConfigFolder config)
            throws IOException {
        this.home = home;
        this.shipped = shipped;
        this.installer = installer;
        this.config = config;
        Path state = home.state();
        ledger = new Ledger(state.resolve("deploy.properties"));
        copies = new PrivateCopies(state.resolve("bundles"));
        reader = new JarReader(copies, ledger);
        folder = new Listing<>(home.deploy(), Duration.ZERO, reader);
        etc = new Listing<>(home.etc(), Duration.ofMillis(100), AllowList.READER);
        known = new KnownJars(ledger, copies);
        callsBegun = shared.callsBegun();
        retries = new Retries(config, shared.components());
        check = new UpgradeCheck(installer, known, shared.requirements(), retries);
        judge = new UpgradeJudge(installer, known, shared, retries);
        stopped = ledger.section(Section.STOPPED);

        if (!ledger.exists() && Files.notExists(home.deploy(), LinkOption.NOFOLLOW_LINKS)) {
            shipped.seed();
        }
        Files.createDirectories(home.deploy());
        Map<String, String> readBefore = Map.copyOf(ledger.section(Section.READ));
        folder.scan();
        refreshShipped();
        lastSeen = new HashSet<>(folder.contents().values());
        lastSeen.removeIf(file -> !Objects.equals(
                readBefore.get(file.file()), ledger.section(Section.READ).get(file.file())));
        shipped.recognise(folder.contents().values(), ledger.section(Section.SHIPPED));
        installer.adopt(copies);
    }

    Report report() {
        return report;
    }

    /** See {@link Watch.Pass#run}. */
    boolean pass(boolean prompted) throws IOException, InterruptedException {
        boolean changed = folder.scan();
        if (changed) {
            shipped.recognise(folder.contents().values(), ledger.section(Section.SHIPPED));
        }
        changed |= etc.scan();
        changed |= known.liftRejections();
        if (changed || prompted || phase != Phase.IDLE) {
            phase = phase == Phase.STARTING ? phase : Phase.WORKING;
            reconcile();
        }
        return folder.settled() && etc.settled() && (phase == Phase.WATCHING || phase == Phase.IDLE);
    }

    private void refreshShipped() throws IOException {
        try {
            shipped.refresh(folder.contents().values(), ledger.section(Section.SHIPPED));
        } catch (IOException e) {
            home.log().log(Level.WARNING, "Could not refresh the shipped jars in " + home.deploy(), e);
        }
        folder.scan();
    }

    /** Stops every bundle in bounded time, and returns those that would not stop. No pass may follow. */
    List<InstalledJar> shutDown() throws InterruptedException {
        noteOperatorsStops();
        try {
            save();
        } catch (IOException e) {
            logUnsaved(e);
        }
        return installer.stopAll();
    }

    private void reconcile() throws InterruptedException {
        installer.forgetUninstalled();
        // A call that ends during this pass may end too late to be seen by it, so any call at all needs another pass.
        boolean wasUnderWay = installer.all().stream().anyMatch(InstalledJar::isUnderWay);
        long callsBefore = callsBegun.get();
        noteOperatorsStops();
        retryWhatWasDroppedAgain();
        List<Bundle> others = installer.others();
        var filter = new JarFilter(etc.contents().getOrDefault(AllowList.FILE, AllowList.NONE), others, known::isGood);
        List<DeployFile> files =
                folder.contents().values().stream().map(filter::check).toList();
        retries.bundlesAre(List.of(
                sums(files), others.stream().map(Bundle::getLastModified).toList()));
        known.liftRejections();

        Plan plan = planAndAct(files, filter);

        report = new Report(files, plan, known.rejected(), List.copyOf(installer.all()));
        boolean settled = !wasUnderWay && callsBegun.get() == callsBefore;
        if (settled) {
            phase = Phase.WORKING;
            retries.settled();
            settled = !known.liftRejections();
        }
        known.prune(plan, sums(folder.contents().values()));
        reader.retain(folder.contents().keySet());
        stopped.keySet().retainAll(keptSums());
        if (settled) {
            phase = Phase.WATCHING;
            try {
                save();
                phase = allStartedJarsHaveBeenWhole() ? Phase.IDLE : Phase.WATCHING;
            } catch (IOException e) {
                logUnsaved(e);
            }
        }
    }

    /** Takes the steps that can be taken now. Each rejection calls for a new plan, and the last plan is returned. */
    private Plan planAndAct(List<DeployFile> files, JarFilter filter) throws InterruptedException {
        while (true) {
            List<Jar> lastGood =
                    known.lastGood().stream().filter(filter::admits).toList();
            var plan = new Plan(files, lastGood, known.rejected().keySet());
            Optional<Rejection> rejection = check.installAndCheck(plan);
            if (rejection.isEmpty()) {
                Set<InstalledJar> mustWait = removeUnwanted(plan);
                if (!plan.wanted().stream().allMatch(jar -> installer.find(jar).isPresent())) {
                    // A failed jar that was dropped again has just been uninstalled, to be installed afresh.
                    continue;
                }
                startWanted(plan, mustWait);
                rejection = judge.judge(plan);
            }
            if (rejection.isEmpty()) {
                return plan;
            }
            known.reject(rejection.get());
        }
    }

    /** Returns the jars that may not start yet, because an older version or a library of theirs has still to stop. */
    private Set<InstalledJar> removeUnwanted(Plan plan) throws InterruptedException {
        var mustWait = new HashSet<InstalledJar>();
        for (InstalledJar one : List.copyOf(installer.all())) {
            if (!plan.wanted().contains(one.jar()) || toReinstall.contains(one)) {
                List<InstalledJar> affected = installer.withDependents(one);
                if (installer.retire(one) == Installer.Removal.DONE) {
                    toReinstall.remove(one);
                } else if (!one.isOverdue()) {
                    mustWait.addAll(affected);
                    plan.versionsOf(one.jar().name())
                            .forEach(jar -> installer.find(jar).ifPresent(mustWait::add));
                }
            }
        }
        return mustWait;
    }

    private void startWanted(Plan plan, Set<InstalledJar> mustWait) throws InterruptedException {
        List<InstalledJar> wanted = plan.wanted().stream()
                .flatMap(jar -> installer.find(jar).stream())
                .toList();
        List<InstalledJar> toStart = wanted.stream()
                .filter(one -> !one.wasStarted() && !one.isBusy() && !mustWait.contains(one))
                .filter(one -> installer.resolve(one) || plan.isUpgrade(one.jar()))
                .filter(one -> !stopped.containsKey(one.jar().sum()))
                .toList();
        Predicate<InstalledJar> ranBefore = one -> known.isGood(one.jar()) || plan.isUpgrade(one.jar());
        if (phase == Phase.STARTING
                && Stream.concat(toStart.stream(), installer.all().stream().filter(InstalledJar::isUnderWay))
                        .anyMatch(ranBefore)) {
            // What ran before goes first, as it would have if the host had been running when the rest was dropped.
            toStart = toStart.stream().filter(ranBefore).toList();
        }
        if (!toStart.isEmpty()) {
            // Settings are checked against the bundles just installed before any of them can read a wrong one.
            config.refresh();
            toStart.forEach(InstalledJar::start);
        }
        wanted.forEach(InstalledJar::activateNewComponents);
    }

    private boolean allStartedJarsHaveBeenWhole() {
        return installer.all().stream()
                .allMatch(one -> !one.wasStarted() || known.grade(one.jar()) == Health.Grade.WHOLE);
    }

    private void noteOperatorsStops() {
        for (InstalledJar one : installer.all()) {
            if (one.wasStoppedByOperator()) {
                stopped.put(one.jar().sum(), "");
            } else if (one.bundle().getState() == Bundle.ACTIVE && !one.isBusy()) {
                stopped.remove(one.jar().sum());
            }
        }
    }

    /** Dropping the same jar again is how an operator says "try again". */
    private void retryWhatWasDroppedAgain() {
        for (DeployFile file : folder.contents().values()) {
            if (file instanceof DeployFile.Usable usable && !lastSeen.contains(file)) {
                known.forgetRejection(usable.jar());
                installer.find(usable.jar()).filter(InstalledJar::hasFailed).ifPresent(toReinstall::add);
            }
        }
        lastSeen = new HashSet<>(folder.contents().values());
    }

    /** Saves the ledger, and only then deletes the copies that it no longer names. */
    private void save() throws IOException {
        ledger.save();
        copies.retain(keptSums());
    }

    /** A full disk stops no deployment. */
    private void logUnsaved(IOException cause) {
        home.log().log(Level.DEBUG, "Could not save the state of the deploy folder; trying again", cause);
    }

    private Set<String> keptSums() {
        Set<String> sums = sums(folder.contents().values());
        sums.addAll(ledger.section(Section.GOOD).keySet());
        installer.all().forEach(one -> sums.add(one.jar().sum()));
        return sums;
    }

    private static Set<String> sums(Collection<DeployFile> files) {
        var sums = new HashSet<String>();
        for (DeployFile file : files) {
            if (file instanceof DeployFile.Usable usable) {
                sums.add(usable.jar().sum());
            }
        }
        return sums;
    }
}
