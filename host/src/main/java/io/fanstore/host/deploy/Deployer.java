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
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/**
 * Makes the framework match the deploy folder, a step at a time.
 *
 * <p>Each pass plans afresh, takes whatever steps need no waiting, and returns. The end of a start or stop prompts the
 * next pass. So a bundle that hangs holds up only its own successor, and only for the time limit. One thread runs passes.
 */
final class Deployer {

    private final Home home;
    private final Shipped shipped;
    private final Installer installer;
    private final ConfigFolder config;
    private final Ledger ledger;
    private final PrivateCopies copies;
    private final Inbox inbox;
    private final Listing<Dropped> folder;
    private final Listing<AllowList> etc;
    private final Verdicts verdicts;
    private final Trials trials;
    private final Map<String, String> stopped;
    private final Set<Installed> toReinstall = new HashSet<>();
    private Set<Dropped> lastSeen;
    private boolean starting = true;
    private boolean settled;

    /** Whether nothing can change without an event, so that a rescan need only look at the files. */
    private boolean calm;

    private volatile Report report = Report.EMPTY;

    /** Prepares the home's deploy folder, and reads it. */
    Deployer(Home home, Shipped shipped, Installer installer, Installed.Surroundings surroundings, ConfigFolder config)
            throws IOException {
        this.home = home;
        this.shipped = shipped;
        this.installer = installer;
        this.config = config;
        Path state = home.state();
        ledger = new Ledger(state.resolve("deploy.properties"));
        copies = new PrivateCopies(state.resolve("bundles"));
        inbox = new Inbox(copies, ledger);
        folder = new Listing<>(home.deploy(), Duration.ZERO, inbox);
        etc = new Listing<>(home.etc(), Duration.ofMillis(100), AllowList.READER);
        verdicts = new Verdicts(ledger, copies);
        trials = new Trials(installer, verdicts, surroundings, config);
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
        changed |= verdicts.reconsider();
        if (changed || prompted || !calm) {
            calm = false;
            reconcile();
        }
        return folder.settled() && etc.settled() && settled;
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
    List<Installed> shutDown() throws InterruptedException {
        noteOperatorsStops();
        save();
        return installer.stopAll();
    }

    private void reconcile() throws InterruptedException {
        installer.forgetUninstalled();
        installer.all().forEach(Installed::beginPass);
        noteOperatorsStops();
        retryWhatWasDroppedAgain();
        List<Bundle> others = installer.others();
        var admission =
                new Admission(etc.contents().getOrDefault(AllowList.FILE, AllowList.NONE), others, verdicts::isGood);
        List<Dropped> files =
                folder.contents().values().stream().map(admission::check).toList();
        trials.supplyIs(List.of(
                sums(files), others.stream().map(Bundle::getLastModified).toList()));
        verdicts.reconsider();

        Plan plan;
        do {
            List<Jar> lastGood =
                    verdicts.lastGood().stream().filter(admission::admits).toList();
            plan = new Plan(files, lastGood, verdicts.rejected().keySet());
        } while (trials.vet(plan) || carryOut(plan));

        report = new Report(files, plan, verdicts.rejected(), List.copyOf(installer.all()));
        settled = installer.all().stream().noneMatch(Installed::wasUnderWayInPass);
        if (settled) {
            starting = false;
            trials.settled();
            settled = !verdicts.reconsider();
        }
        verdicts.prune(plan, sums(folder.contents().values()));
        inbox.retain(folder.contents().keySet());
        stopped.keySet().retainAll(keptSums());
        boolean saved = !settled || save();
        calm = settled
                && saved
                && installer.all().stream()
                        .allMatch(one -> !one.wasStarted() || verdicts.grade(one.jar()) == Health.Grade.WHOLE);
    }

    /** Takes the steps that can be taken now. Returns whether a jar was rejected, which calls for a new plan. */
    private boolean carryOut(Plan plan) throws InterruptedException {
        var heldUp = new HashSet<Installed>();
        var namesInUse = new HashSet<String>();
        for (Installed one : List.copyOf(installer.all())) {
            if (!plan.wanted().contains(one.jar()) || toReinstall.contains(one)) {
                List<Installed> affected = installer.withDependents(one);
                if (installer.retire(one)) {
                    if (toReinstall.remove(one)) {
                        return true;
                    }
                } else if (!one.isOverdue()) {
                    heldUp.addAll(affected);
                    namesInUse.add(one.jar().name());
                }
            }
        }
        List<Installed> toStart = plan.wanted().stream()
                .flatMap(jar -> installer.find(jar).stream())
                .filter(one -> !one.wasStarted() && !one.isBusy())
                .filter(one ->
                        !heldUp.contains(one) && !namesInUse.contains(one.jar().name()))
                .filter(one ->
                        installer.resolve(one) || !plan.fallbacks(one.jar()).isEmpty())
                .filter(one -> !stopped.containsKey(one.jar().sum()))
                .toList();
        Predicate<Installed> ranBefore =
                one -> verdicts.isGood(one.jar()) || !plan.fallbacks(one.jar()).isEmpty();
        if (starting
                && Stream.concat(toStart.stream(), installer.all().stream().filter(Installed::isUnderWay))
                        .anyMatch(ranBefore)) {
            // What ran before goes first, as it would have if the host had been running when the rest was dropped.
            toStart = toStart.stream().filter(ranBefore).toList();
        }
        if (!toStart.isEmpty()) {
            // Settings are checked against the bundles just installed before any of them can read a wrong one.
            config.refresh();
            toStart.forEach(Installed::start);
        }
        plan.wanted().forEach(jar -> installer.find(jar).ifPresent(Installed::activateNewComponents));
        return trials.judge(plan);
    }

    private void noteOperatorsStops() {
        for (Installed one : installer.all()) {
            if (one.wasStoppedByOperator()) {
                stopped.put(one.jar().sum(), "");
            } else if (one.bundle().getState() == Bundle.ACTIVE && !one.isBusy()) {
                stopped.remove(one.jar().sum());
            }
        }
    }

    /** Dropping the same jar again is how an operator says "try again". */
    private void retryWhatWasDroppedAgain() {
        for (Dropped file : folder.contents().values()) {
            if (file instanceof Dropped.Usable usable && !lastSeen.contains(file)) {
                verdicts.pardon(usable.jar());
                installer.find(usable.jar()).filter(Installed::hasFailed).ifPresent(toReinstall::add);
            }
        }
        lastSeen = new HashSet<>(folder.contents().values());
    }

    /** Saves the ledger, and only then deletes the copies that it no longer names. A full disk stops no deployment. */
    private boolean save() {
        try {
            ledger.save();
            copies.retain(keptSums());
            return true;
        } catch (IOException e) {
            home.log().log(Level.DEBUG, "Could not save the state of the deploy folder; trying again", e);
            return false;
        }
    }

    private Set<String> keptSums() {
        Set<String> sums = sums(folder.contents().values());
        sums.addAll(ledger.section(Section.GOOD).keySet());
        installer.all().forEach(one -> sums.add(one.jar().sum()));
        return sums;
    }

    private static Set<String> sums(Collection<Dropped> files) {
        var sums = new HashSet<String>();
        for (Dropped file : files) {
            if (file instanceof Dropped.Usable usable) {
                sums.add(usable.jar().sum());
            }
        }
        return sums;
    }
}
