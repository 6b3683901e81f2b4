package io.fanstore.host.config;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;

/** Makes Configuration Admin hold the given configurations, and leaves alone those that others put there. */
final class ConfigAdminSync implements ConfigurationListener {

    /** Marks our configurations. The dot keeps it out of service properties. */
    private static final String MARK = ".fanstore.etc";

    private static final String RECEIPT = "fanstore.receipt.";
    private static final String ANY_BUNDLE = "?";
    private static final long RECEIPT_NANOS = SECONDS.toNanos(5);

    private final ConfigurationAdmin admin;

    // Guarded by this. A receipt is an event that we cause in order to hear it come back. sentAt is the time of the
    // oldest one that has not come back.
    private long sent;
    private long heard;
    private long sentAt;

    ConfigAdminSync(ConfigurationAdmin admin) {
        this.admin = admin;
    }

    /** Delivers properties by pid, in order, and waits a bounded time for components to have taken them in. */
    void deliver(Map<String, Map<String, Object>> wanted) throws IOException, InterruptedException {
        boolean changed = false;
        // Deletions come first, so that a renamed instance has let go of its folder. Named instances are deleted
        // before the default one, which Declarative Services needs for as long as there is a named one.
        for (Configuration stale : delivered()) {
            if (!wanted.containsKey(stale.getPid())) {
                stale.delete();
                changed = true;
            }
        }
        for (var entry : wanted.entrySet()) {
            String pid = entry.getKey();
            Configuration configuration = pid.contains("~")
                    ? admin.getFactoryConfiguration(Pids.base(pid), Pids.instance(pid), ANY_BUNDLE)
                    : admin.getConfiguration(pid, ANY_BUNDLE);
            var properties = new HashMap<>(entry.getValue());
            properties.put(MARK, true);
            changed |= configuration.updateIfDifferent(FrameworkUtil.asDictionary(properties));
        }
        if (changed) {
            awaitReceipt();
        }
    }

    /** Tells whether some listener, which usually means a component being activated, is holding up every change. */
    synchronized boolean isHeldUp() {
        return heard < sent && System.nanoTime() - sentAt >= RECEIPT_NANOS;
    }

    @Override
    public synchronized void configurationEvent(ConfigurationEvent event) {
        if (event.getPid().equals(RECEIPT + sent)) {
            heard = sent;
            notifyAll();
        }
    }

    /** Events go out in order, so when we hear of one made for the purpose, every listener has had the earlier ones. */
    private void awaitReceipt() throws IOException, InterruptedException {
        admin.getConfiguration(nextReceipt(), ANY_BUNDLE).delete();
        synchronized (this) {
            while (heard < sent && !isHeldUp()) {
                NANOSECONDS.timedWait(this, sentAt + RECEIPT_NANOS - System.nanoTime());
            }
        }
    }

    private synchronized String nextReceipt() {
        if (heard == sent) {
            sentAt = System.nanoTime();
        }
        return RECEIPT + ++sent;
    }

    private List<Configuration> delivered() throws IOException {
        try {
            return Stream.of(requireNonNullElse(admin.listConfigurations("(" + MARK + "=*)"), new Configuration[0]))
                    .sorted(Comparator.comparing(one -> isDefaultInstance(one.getPid())))
                    .toList();
        } catch (InvalidSyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    private static boolean isDefaultInstance(String pid) {
        return Pids.isBackend(pid) && pid.equals(Pids.defaultInstance(pid));
    }
}
