package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.e2e.probe.FaultyConnection;
import io.fanstore.testing.PostgresProcess;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.sf.saxon.s9api.SaxonApiException;

/** One history on three hosts. Each has its own text copy, all share a SQL and an XML copy, and the first has a faulty one. */
final class ClusterHistoryRun implements AutoCloseable {
    enum Event {
        IMPORT,
        UNUSE_AND_USE,
        UNUSE,
        REPLACE_A_BUNDLE,
        CHANGE_SETTINGS,
        SLOW_BACK_END,
        REFUSING_BACK_END,
        RESTART_A_HOST,
        CUT_A_CONNECTION,
        CRASH_THE_DATABASE,
        DAMAGE_A_COPY_AND_REPAIR,
        RESTORE_FROM_A_COPY_IN_USE,
        RESTORE_FROM_AN_UNUSED_COPY,
        FAIL_OVER_TO_A_LAGGING_STANDBY_AND_RESTORE
    }

    private static final List<String> BACK_ENDS = List.of("text", "xml", "jdbc");

    private final Path folder;
    private final Random random;
    private final Tally tally;
    private final List<String> log;
    private final History history;
    private final Relay relay;
    private final SharedStore store;
    private final List<Site> sites = new ArrayList<>();
    private PostgresProcess server = PostgresProcess.create();
    private FaultyBackend faulty;
    private HistoryClients clients;

    ClusterHistoryRun(Path folder, long seed, Tally tally, List<String> log) throws IOException {
        this.folder = folder;
        this.random = new Random(new Random(seed).nextLong());
        this.tally = tally;
        this.log = log;
        this.history = new History(tally);
        this.relay = new Relay(server.port());
        this.store = new SharedStore(relay.url());
    }

    void run() throws Exception {
        var events = new ArrayList<>(List.of(Event.values()));
        Collections.shuffle(events, random);
        for (String command : List.of("share", "join", "join")) {
            addHost(command);
        }
        faulty = new FaultyBackend(sites.get(0));
        faulty.deploy(FaultyBackend.Settings.MAKE_A_NEW_INSTANCE);
        try (var working = new HistoryClients(sites.stream().map(Site::storage).toList(), history, tally, random)) {
            clients = working;
            operator(anyHost()).importFrom(0);
            check();
            for (Event event : events) {
                log.add(event.name());
                letClientsWork();
                perform(event, anyHost(), anyOf(BACK_ENDS));
                letClientsWork();
                check();
                tally.add(event);
            }
            for (Site site : sites.subList(1, 3)) {
                BACK_ENDS.forEach(backend -> use(site, backend));
                operator(site).ok("sync");
            }
            check();
        }
    }

    @Override
    public void close() throws IOException {
        sites.forEach(Site::close);
        relay.close();
        server.close();
    }

    private void perform(Event event, Site site, String backend) throws Exception {
        HistoryOperator operator = operator(site);
        switch (event) {
            case IMPORT ->
                assertThat(operator.importFrom(random.nextInt(300)).status()).isZero();
            case UNUSE -> operator.ok("unuse", backend);
            case UNUSE_AND_USE -> {
                operator.ok("unuse", backend);
                letClientsWork();
                use(site, backend);
            }
            case REPLACE_A_BUNDLE -> {
                for (Site each : sites) {
                    operator(each).ok("remove", backend);
                    letClientsWork();
                    operator(each).ok("add", backend);
                }
            }
            case CHANGE_SETTINGS ->
                sites.forEach(each -> operator(each).ok("config", backend, "tags=t" + history.now()));
            case SLOW_BACK_END -> faulty.begin(FaultyConnection.Fault.WRITES_SLOWLY);
            case REFUSING_BACK_END -> faulty.begin(FaultyConnection.Fault.REFUSES);
            case RESTART_A_HOST -> {
                site.close();
                letClientsWork();
                clients.connect(sites.indexOf(site), site.start().storage());
            }
            case CUT_A_CONNECTION -> {
                int before = relay.cuts();
                relay.cutBeforeAnswerTo("\"write\":\"number");
                Site.soon().until(() -> relay.cuts() > before);
            }
            case CRASH_THE_DATABASE -> {
                server.kill();
                server.start();
            }
            case DAMAGE_A_COPY_AND_REPAIR -> {
                use(site, "jdbc");
                server.run("store", "INSERT INTO " + store.table() + " VALUES ('imported', 'invalid', '[]')");
                assertThat(operator.ok("repair", "jdbc").out()).contains("damaged");
            }
            case RESTORE_FROM_A_COPY_IN_USE -> {
                use(site, backend);
                assertThat(restore(site, backend).lines())
                        .as("a copy in use undoes no write")
                        .hasSize(1);
            }
            case RESTORE_FROM_AN_UNUSED_COPY -> {
                operator.ok("unuse", backend);
                letClientsWork();
                assertThat(restore(site, backend).lines()).hasSizeGreaterThan(1);
            }
            case FAIL_OVER_TO_A_LAGGING_STANDBY_AND_RESTORE -> failOverAndRestore(site, anyOf(List.of("text", "xml")));
        }
    }

    /** The writes that the standby lacks are away from the moment of the failover, and the restore must bring them back. */
    private void failOverAndRestore(Site site, String source) throws Exception {
        use(site, source);
        PostgresProcess standby = server.createStandby();
        standby.promote();
        long fork = Long.parseLong(
                standby.query("SELECT head FROM " + store.schema() + ".store").get(0));
        letClientsWork();
        History.Span span = clients.whilePaused(() -> {
            long began = history.now();
            assertThat(operator(site).ok("unuse", source).err()).isEmpty();
            operator(site).ok("use", source);
            server.kill();
            server = standby;
            relay.switchTo(standby.port());
            return history.since(began);
        });
        letClientsWork();
        restore(site, source);
        history.named(new History.Loss(write -> write.version() > fork, span, history.now()));
    }

    private Installation.Result restore(Site site, String source) {
        Installation.Result result = operator(site).restore(source);
        assertThat(result.status()).as(result.err()).isZero();
        return result;
    }

    private void use(Site site, String backend) {
        operator(site).ok("use", backend);
        Site.soon().until(() -> {
            operator(site).repairConflicts();
            return site.backend(backend).orElseThrow().reason().isEmpty();
        });
    }

    private void check() throws Exception {
        clients.whilePaused(() -> {
            for (Site site : sites) {
                operator(site).repairConflicts();
                new HistoryChecks(site, faulty, history, clients, tally, backend -> read(site, backend)).run();
            }
            return sites;
        });
    }

    private Map<RecordId, Document> read(Site site, String backend) throws IOException, SaxonApiException {
        return backend.equals("jdbc")
                ? store.copyIn(server)
                : HistoryChecks.filesOf(backend.equals("xml") ? folder : site.home(), backend);
    }

    private void addHost(String command) throws Exception {
        var site = new Site(folder.resolve("host-" + sites.size()));
        sites.add(site);
        site.configure("fanstore.host", "name=host-" + sites.size());
        site.configure("fanstore.backend.jdbc", store.copySettings());
        site.configure("fanstore.backend.xml", "shared=true\ndirectory=" + folder.resolve("data/xml"));
        site.start().ok(store.command(command));
        site.ok("add", "jdbc");
    }

    private HistoryOperator operator(Site site) {
        return new HistoryOperator(site, history, tally, log);
    }

    private void letClientsWork() throws Exception {
        clients.letWork(30 + random.nextInt(60));
    }

    private Site anyHost() {
        return anyOf(sites);
    }

    private <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
