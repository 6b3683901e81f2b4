package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.BackupSummary;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Deployments;
import io.fanstore.api.admin.DropSummary;
import io.fanstore.api.admin.Drops;
import io.fanstore.api.admin.Hosts;
import io.fanstore.api.admin.Statistics;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The host's services, which mention the collection {@link #HIDDEN} wherever they can. Every record exists. */
final class FakeStore {
    static final String HIDDEN = "payroll";

    private static final String REASON = "cannot store " + HIDDEN + "/ada";
    private static final List<BackendStatus> BACKENDS =
            List.of(new BackendStatus(HIDDEN, "xml", BackendStatus.State.FAILING, 1, REASON, List.of()));

    final FakeTokens tokens = new FakeTokens();

    /** How many calls are asleep, waiting for a change or for the back ends. */
    final AtomicInteger waiting = new AtomicInteger();

    /** If set, every call throws it. */
    volatile StorageException failure;

    /** Whether a wait for the back ends lasts until it is interrupted. Otherwise it fails at once. */
    volatile boolean backendsHang;

    /** Runs at the start of every call, and stands for whatever happens while a request is under way. */
    volatile Runnable meanwhile = () -> {};

    private final List<Change> log = new ArrayList<>();

    /** Starts the real server, with its own token in {@code http.token} in a folder. */
    WebServer serve(Path folder, Optional<Tls> tls) throws IOException {
        Router router = Router.of(
                as(Storage.class),
                as(Copies.class),
                as(Backups.class),
                as(Drops.class),
                as(Deployments.class),
                as(Hosts.class),
                new ServerWarnings(tls));
        var access = new AccessCheck(Token.loadOrCreate(folder.resolve("http.token")), tokens);
        return WebServer.start("127.0.0.1", 0, tls, new ApiHandler(router, access));
    }

    synchronized Commit put(String collection, String key) {
        log.add(new Change.Put(new RecordId(collection, key), Document.parse("{}")));
        notifyAll();
        return new Commit(log.size(), log.size());
    }

    synchronized int writes() {
        return log.size();
    }

    private <T> T as(Class<T> service) {
        return service.cast(Proxy.newProxyInstance(service.getClassLoader(), new Class<?>[] {service}, this::answer));
    }

    private Object answer(Object proxy, Method method, Object[] arguments) throws Throwable {
        meanwhile.run();
        if (method.getName().equals("fault")) {
            return Optional.of(REASON);
        } else if (failure != null) {
            throw failure;
        } else if (proxy instanceof Backups) {
            ((OutputStream) arguments[0]).write(HIDDEN.getBytes(UTF_8));
            return new BackupSummary(Position.NONE, 1);
        }
        return switch (method.getName()) {
            case "get" ->
                Optional.of(new StoredRecord(new RecordId((String) arguments[0], "k"), Document.parse("{}"), 1));
            case "write" ->
                put(((Batch) arguments[0]).steps().get(0).change().id().collection(), "k");
            case "drop" -> Optional.of(new DropSummary(put((String) arguments[0], "k"), 1, List.of()));
            case "scan" -> Stream.empty();
            case "collections" -> new TreeMap<>(Map.of("own", 1L, HIDDEN, 1L));
            case "position" -> new Position("store", writes());
            case "changes" -> changes((Position) arguments[0], (int) arguments[1], (Duration) arguments[2]);
            case "await", "sync" -> throw awaitBackends();
            case "backends" -> BACKENDS;
            case "bundles" -> List.of(new BundleStatus("a.jar", BundleStatus.State.FAILED, "1", REASON));
            case "hosts" -> List.of();
            case "hostsOfBackends" -> Map.of();
            case "statistics" -> new Statistics(0, 0, Duration.ZERO, new TreeMap<>(), Map.of());
            case "verify", "repair" -> new Comparison(0, Map.of());
            case "use", "unuse" -> null;
            default -> InvocationHandler.invokeDefault(proxy, method, arguments);
        };
    }

    private synchronized Changes changes(Position after, int limit, Duration wait) {
        long deadline = System.nanoTime() + wait.toNanos();
        while (log.size() == after.sequence() && deadline - System.nanoTime() > 0) {
            waiting.incrementAndGet();
            try {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            } catch (InterruptedException e) {
                throw new StorageException("cancelled");
            } finally {
                waiting.decrementAndGet();
            }
        }
        int end = (int) Math.min(log.size(), after.sequence() + limit);
        return new Changes(log.subList((int) after.sequence(), end), new Position("store", end));
    }

    private StorageException awaitBackends() {
        waiting.incrementAndGet();
        try {
            new CountDownLatch(backendsHang ? 1 : 0).await();
            return new NotInSyncException(BACKENDS);
        } catch (InterruptedException e) {
            return new StorageException("cancelled");
        } finally {
            waiting.decrementAndGet();
        }
    }
}
