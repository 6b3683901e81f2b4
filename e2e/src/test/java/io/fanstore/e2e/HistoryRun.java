package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.e2e.FaultyBackend.Settings;
import io.fanstore.e2e.History.Loss;
import io.fanstore.e2e.History.Span;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.FaultyConnection.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** One history: every kind of event in a random order, with the checks after each, while the clients work. */
final class HistoryRun {
    /** An event asserts that it had its effect, so one that ends has really happened. */
    enum Event {
        IMPORT,
        UNUSE,
        USE,
        UPGRADE_DURING_A_CALL,
        CHANGE_SETTINGS_DURING_A_CALL,
        SLOW_BACK_END,
        REFUSING_BACK_END,
        FAILING_BACK_END,
        DAMAGE_A_COPY_AND_REPAIR,
        RESTORE_FROM_A_COPY_IN_USE,
        RESTORE_FROM_AN_UNUSED_COPY,
        DAMAGE_THE_JOURNAL_AND_RESTORE,
        LOSE_THE_JOURNAL_AND_RESTORE,
        PUT_BACK_THE_JOURNAL_AND_RESTORE,
        PUT_BACK_THE_JOURNAL_AND_REPAIR
    }

    private interface Step {
        void run() throws Exception;
    }

    /** A copy of the journal's folder, whose last change has the number {@code head}. */
    private record Backup(Path folder, long head) {}

    private static final List<String> SOUND_BACK_ENDS = List.of("text", "xml");
    private static final List<String> BACK_ENDS = List.of("text", "xml", FaultyBackend.NAME);

    private final Site site;
    private final Path home;
    private final FaultyBackend faulty;
    private final Random random;
    private final Tally tally;
    private final List<String> log;
    private final History history;
    private final HistoryOperator operator;
    private final List<Backup> backups = new ArrayList<>();
    private HistoryClients clients;

    HistoryRun(Site site, FaultyBackend faulty, long seed, Tally tally, List<String> log) {
        this.site = site;
        this.home = site.home();
        this.faulty = faulty;
        // Generators whose seeds are neighbours begin alike.
        this.random = new Random(new Random(seed).nextLong());
        this.tally = tally;
        this.log = log;
        this.history = new History(tally);
        this.operator = new HistoryOperator(site, history, tally, log);
    }

    void run() throws Exception {
        var events = new ArrayList<>(List.of(Event.values()));
        Collections.shuffle(events, random);
        site.start();
        faulty.deploy(anyOf(List.of(Settings.values())));
        try (var working = new HistoryClients(List.of(site.storage()), history, tally, random)) {
            clients = working;
            operator.importFrom(0);
            check(() -> operator.ok("sync"));
            for (Event event : events) {
                log.add(event.name());
                letClientsWork();
                perform(event);
                letClientsWork();
                check(operator::repairConflicts);
                tally.add(event);
            }
            log.add("THE END");
            faulty.close();
            check(this::bringEveryCopyInSync);
        }
    }

    private void perform(Event event) throws Exception {
        switch (event) {
            case IMPORT ->
                assertThat(operator.importFrom(random.nextInt(300)).status()).isZero();
            case UNUSE -> {
                String backend = anyOf(BACK_ENDS);
                operator.ok("use", backend);
                unuse(backend);
            }
            case USE -> {
                String backend = anyOf(BACK_ENDS);
                unuse(backend);
                letClientsWork();
                use(backend);
            }
            case UPGRADE_DURING_A_CALL -> duringACall(() -> faulty.deploy(anyOf(List.of(Settings.values()))));
            case CHANGE_SETTINGS_DURING_A_CALL -> duringACall(() -> changeSettings(FaultyBackend.NAME));
            case SLOW_BACK_END -> beginFault(Fault.WRITES_SLOWLY);
            case REFUSING_BACK_END -> beginFault(Fault.REFUSES);
            case FAILING_BACK_END -> beginFault(Fault.FAILS_TO_WRITE);
            case DAMAGE_A_COPY_AND_REPAIR -> damageACopyAndRepair(anyOf(SOUND_BACK_ENDS));
            case RESTORE_FROM_A_COPY_IN_USE -> {
                String source = anyOf(BACK_ENDS);
                use(source);
                assertThat(restore(source).lines())
                        .as("a copy in use undoes no write")
                        .hasSize(1);
            }
            case RESTORE_FROM_AN_UNUSED_COPY -> {
                String source = anyOf(BACK_ENDS);
                unuse(source);
                letClientsWork();
                assertThat(restore(source).lines()).hasSizeGreaterThan(1);
            }
            case DAMAGE_THE_JOURNAL_AND_RESTORE -> {
                restart(this::damageTheJournal);
                assertThat(restore(anyOf(BACK_ENDS)).err()).contains("journal is kept in");
            }
            case LOSE_THE_JOURNAL_AND_RESTORE -> {
                restart(() -> Mishaps.loseJournal(home));
                restore(anyOf(BACK_ENDS));
            }
            case PUT_BACK_THE_JOURNAL_AND_RESTORE -> putBackAndRestore(anyOf(SOUND_BACK_ENDS));
            case PUT_BACK_THE_JOURNAL_AND_REPAIR -> {
                Backup backup = backUp();
                Span span = putBack(backup, anyOf(SOUND_BACK_ENDS));
                history.named(new Loss(write -> write.version() > backup.head(), span, Long.MAX_VALUE));
                operator.repairConflicts();
            }
        }
    }

    private void unuse(String backend) {
        operator.ok("unuse", backend);
        assertThat(site.backend(backend).orElseThrow().state()).isEqualTo(State.UNUSED);
    }

    /** Has a back end receive writes, whatever stood in the way. */
    private void use(String backend) throws IOException {
        if (backend.equals(FaultyBackend.NAME)) {
            faulty.end(Fault.FAILS_TO_WRITE);
        }
        operator.ok("use", backend);
        Site.soon().until(() -> {
            operator.repairConflicts();
            return site.backend(backend)
                    .filter(now -> now.reason().isEmpty() || now.reason().contains("refused"))
                    .isPresent();
        });
        assertThat(site.backend(backend).orElseThrow().state()).isNotEqualTo(State.UNUSED);
    }

    private Result changeSettings(String backend) {
        return operator.ok("config", "fanstore.backend." + backend, "tags=t" + history.now());
    }

    /** The fault lasts through the events that follow. */
    private void beginFault(Fault fault) throws IOException {
        use(FaultyBackend.NAME);
        faulty.begin(fault);
        Site.soon().alias("a call meets " + fault).until(() -> {
            site.run("sync", "--timeout", "0");
            return faulty.hasMet(fault);
        });
    }

    private void duringACall(Step replacement) throws Exception {
        beginFault(Fault.HANGS_BEFORE_WRITING);
        replacement.run();
        letClientsWork();
        faulty.end(Fault.HANGS_BEFORE_WRITING);
    }

    private void damageACopyAndRepair(String backend) throws Exception {
        use(backend);
        unuse(backend);
        Path collection = home.resolve("data").resolve(backend).resolve(HistoryOperator.IMPORTED);
        try (var parts = Files.list(collection)) {
            Path part = parts.sorted().findFirst().orElseThrow();
            Files.writeString(part, Files.readString(part).substring(0, 100 + random.nextInt(100)));
        }
        operator.ok("use", backend);
        assertThat(operator.ok("repair", backend).out()).contains("damaged");
    }

    /** Half of the time, the page is one of those with the latest records, which a copy is the most likely to lack. */
    private void damageTheJournal() throws Exception {
        List<Mishaps.Page> records = Mishaps.recordPages(home);
        Mishaps.Page page = anyOf(
                random.nextBoolean()
                        ? Mishaps.journalPages(home)
                        : records.subList(records.size() - 3, records.size()));
        log.add("    damaged " + page);
        Mishaps.damage(home, page);
    }

    /** The writes since the backup are away from the moment that it is put back, and the restore must bring them back. */
    private void putBackAndRestore(String source) throws Exception {
        Backup backup = backups.isEmpty() ? backUp() : anyOf(backups);
        Span span = putBack(backup, source);
        restore(source);
        history.named(new Loss(write -> write.version() > backup.head(), span, history.now()));
    }

    private Backup backUp() throws Exception {
        Path folder = home.resolveSibling("backup-" + backups.size());
        clients.whilePaused(() -> {
            backups.add(new Backup(folder, site.storage().position().sequence()));
            site.close();
            Mishaps.copyFolder(home.resolve("journal"), folder);
            clients.connect(0, site.start().storage());
            return folder;
        });
        letClientsWork();
        return backups.get(backups.size() - 1);
    }

    /** Puts a backup in the journal's place, at a moment when one copy has every write. */
    private Span putBack(Backup backup, String completeCopy) throws Exception {
        use(completeCopy);
        log.add("    put back " + backup);
        Span span = clients.whilePaused(() -> {
            long began = history.now();
            assertThat(operator.ok("unuse", completeCopy).err()).isEmpty();
            operator.ok("use", completeCopy);
            site.close();
            Mishaps.copyFolder(backup.folder(), home.resolve("journal"));
            clients.connect(0, site.start().storage());
            return history.since(began);
        });
        letClientsWork();
        return span;
    }

    /** Stops the host under the clients, so that the copies lack the last writes. */
    private void restart(Step whileStopped) throws Exception {
        site.close();
        whileStopped.run();
        clients.connect(0, site.start().storage());
        letClientsWork();
    }

    /** Restores while a second operator runs some other command, which may be refused. */
    private Result restore(String source) throws Exception {
        String backend = anyOf(BACK_ENDS);
        int firstKey = random.nextInt(300);
        List<Callable<Result>> commands = List.of(
                () -> operator.importFrom(firstKey),
                () -> changeSettings(backend),
                () -> operator.run("verify", backend),
                () -> operator.run("sync", "--timeout", "0.2"));
        var other = new FutureTask<>(anyOf(commands));
        new Thread(other, "second-operator").start();
        Result result = operator.restore(source);
        other.get();
        if (result.status() != 0 && backend.equals(source)) {
            // Its source was replaced under it.
            result = operator.restore(source);
        }
        assertThat(result.status()).as(result.err()).isZero();
        return result;
    }

    /** Refused records come back only through a repair. Every other copy must get there by itself. */
    private void bringEveryCopyInSync() throws IOException {
        for (String backend : BACK_ENDS) {
            use(backend);
        }
        if (operator.run("verify", FaultyBackend.NAME).out().contains("refused")) {
            operator.ok("repair", FaultyBackend.NAME);
        }
        operator.ok("sync");
        assertThat(site.storage().backends()).allMatch(backend -> backend.state() == State.IN_SYNC);
    }

    private void check(Step first) throws Exception {
        clients.whilePaused(() -> {
            first.run();
            new HistoryChecks(site, faulty, history, clients, tally, backend -> HistoryChecks.filesOf(home, backend))
                    .run();
            return first;
        });
    }

    private void letClientsWork() throws Exception {
        clients.letWork(30 + random.nextInt(60));
    }

    private <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
