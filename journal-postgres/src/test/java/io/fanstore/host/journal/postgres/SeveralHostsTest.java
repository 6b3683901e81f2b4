package io.fanstore.host.journal.postgres;

import io.fanstore.host.journal.Journal;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** The contract, with each call going to the next of three hosts. */
class SeveralHostsTest extends PostgresJournalTest {
    /** These tell what one host has heard or done, so they go to the host that made the last write. */
    private static final Set<String> LOCAL = Set.of("statistics", "gaps");

    @Override
    protected Journal open() {
        List<Journal> hosts = List.of(super.open(), super.open(), super.open());
        var calls = new AtomicInteger();
        var lastWriter = new AtomicReference<>(hosts.get(0));
        InvocationHandler inTurn = (proxy, method, arguments) -> {
            String name = method.getName();
            if (name.equals("close")) {
                hosts.forEach(Journal::close);
                return null;
            }
            Journal host = LOCAL.contains(name) ? lastWriter.get() : hosts.get(calls.incrementAndGet() % hosts.size());
            if (name.equals("write")) {
                lastWriter.set(host);
            } else if (name.equals("headHint")) {
                return hosts.stream().mapToLong(Journal::headHint).max().orElseThrow();
            }
            try {
                return method.invoke(host, arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        };
        return (Journal) Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {Journal.class}, inTurn);
    }
}
