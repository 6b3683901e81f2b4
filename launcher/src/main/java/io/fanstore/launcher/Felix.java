package io.fanstore.launcher;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.console.Console;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.felix.framework.util.FelixConstants;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.FrameworkWiring;

/** The OSGi framework of one home. It starts empty each time, so that what runs depends on the folders alone. */
final class Felix implements AutoCloseable {

    private static final String HOST_BUNDLE = "io.fanstore.host";
    private static final long STOP_MILLIS = 20_000;
    private static final long POLL_MILLIS = 2_000;

    private final HomeFolder home;
    private final boolean ownsProcess;
    private final Distribution distribution;
    private final Logger log;
    private final org.apache.felix.framework.Felix framework;
    private volatile @Nullable Bundle host;
    private volatile boolean closing;

    Felix(HomeFolder home, Distribution distribution, Host.Kind kind, Logger log) {
        this.home = home;
        this.ownsProcess = kind != Host.Kind.EMBEDDED;
        this.distribution = distribution;
        this.log = log;
        var shared = new ArrayList<>(distribution.sharedPackages());
        shared.add(Console.class.getPackageName() + ";version=1.0.0");

        var settings = new HashMap<String, Object>();
        settings.put("fanstore.home", home.root().toString());
        settings.put("fanstore.shipped", distribution.shipped().toString());
        settings.put("fanstore.for-one-command", Boolean.toString(kind == Host.Kind.COMMAND));
        settings.put(Constants.FRAMEWORK_STORAGE, home.frameworkCache().toString());
        settings.put(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
        settings.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, String.join(",", shared));
        settings.put(Constants.FRAMEWORK_BUNDLE_PARENT, Constants.FRAMEWORK_BUNDLE_PARENT_EXT);
        settings.put(FelixConstants.LOG_LOGGER_PROP, new FrameworkLog(log));
        // These let libraries parse a bundle: URL. They are set for the whole JVM, so an embedded host goes without.
        settings.put(FelixConstants.SERVICE_URLHANDLERS_PROP, Boolean.toString(ownsProcess));
        // Felix never shuts down its resolver's pool, whose threads would outlast the host by a minute.
        settings.put(FelixConstants.RESOLVER_PARALLELISM, "1");
        // With no Log Service, these two would print to the console. The bundles command reports the same failures.
        settings.put("ds.log.enabled", "false");
        settings.put("felix.cm.loglevel", "0");
        settings.put("gosh.args", "--nointeractive --noshutdown --quiet");
        // Gogo would otherwise run any etc/gosh_profile that it found in the caller's folder.
        settings.put("gosh.home", distribution.system().toString());
        this.framework = new org.apache.felix.framework.Felix(settings);
    }

    void start() throws IOException {
        try {
            framework.start();
            BundleContext context = framework.getBundleContext();
            context.addFrameworkListener(event -> {
                if (event.getType() == FrameworkEvent.ERROR) {
                    log.log(Level.WARNING, "trouble in " + event.getBundle(), event.getThrowable());
                }
            });
            context.addBundleListener((SynchronousBundleListener) event -> {
                if (event.getType() == BundleEvent.UNINSTALLED) {
                    forgetServiceUse(event.getBundle());
                }
            });
            var bundles = new ArrayList<Bundle>();
            var bundlesByJar = new HashMap<String, Bundle>();
            for (Path jar : distribution.systemBundles()) {
                // Felix decodes percent signs in a location, and nothing else.
                Bundle bundle =
                        context.installBundle("reference:file:" + jar.toString().replace("%", "%25"));
                bundles.add(bundle);
                bundlesByJar.put(String.valueOf(jar.getFileName()), bundle);
            }
            if (ownsProcess && framework.adapt(FrameworkWiring.class).resolveBundles(bundles)) {
                Server.daemon("preload", new ClassPreloader(distribution.classList(), bundlesByJar))
                        .start();
            }
            bundles.sort(Comparator.comparing(bundle -> HOST_BUNDLE.equals(bundle.getSymbolicName())));
            for (Bundle bundle : bundles) {
                if (HOST_BUNDLE.equals(bundle.getSymbolicName())) {
                    host = bundle;
                }
                bundle.start(Bundle.START_TRANSIENT);
                if (SqliteLibrary.BUNDLE.equals(bundle.getSymbolicName())) {
                    new SqliteLibrary(home, bundle).load(ownsProcess);
                }
            }
        } catch (BundleException e) {
            log.log(Level.SEVERE, "the framework did not start", e);
            Throwable reason = requireNonNullElse(e.getCause(), e);
            throw new IOException(
                    "the host did not start: " + requireNonNullElse(reason.getMessage(), e.getMessage()), e);
        }
    }

    /**
     * Felix 7.0.5 keeps a count for each service that a bundle has used, until that service goes. For services that last
     * as long as the host, the counts would keep every uninstalled bundle in memory. No public method removes them.
     */
    private void forgetServiceUse(Bundle uninstalled) {
        try {
            ((Map<?, ?>) field(field(framework, "m_registry"), "m_inUseMap")).remove(uninstalled);
        } catch (ReflectiveOperationException | RuntimeException e) {
            log.log(Level.FINE, "this version of Felix may keep uninstalled bundles in memory", e);
        }
    }

    private static Object field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }

    /** Runs an action on a new thread if the framework is stopped from within, as by {@code stop 0}. */
    void onStop(Runnable action) {
        framework.getBundleContext().addBundleListener((SynchronousBundleListener) event -> {
            if (!closing
                    && event.getType() == BundleEvent.STOPPING
                    && event.getBundle().equals(framework)) {
                new Thread(action, "fanstore-stop").start();
            }
        });
    }

    <S> Optional<S> service(Class<S> type) {
        try {
            return Optional.ofNullable(framework.getBundleContext())
                    .flatMap(context -> Optional.ofNullable(context.getServiceReference(type))
                            .map(context::getService));
        } catch (IllegalStateException stopped) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        closing = true;
        try {
            framework.stop();
            if (!awaitStop()) {
                log.warning("a bundle does not stop; going on without it");
            }
        } catch (BundleException e) {
            log.log(Level.WARNING, "the framework did not stop", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Once the host bundle has stopped the journal is closed, and a bundle that hangs is not worth waiting for. */
    private boolean awaitStop() throws InterruptedException {
        boolean hostHasStopped = false;
        for (long waited = 0; waited < STOP_MILLIS && !hostHasStopped; waited += POLL_MILLIS) {
            hostHasStopped = host != null && host.getState() == Bundle.RESOLVED;
            if (framework.waitForStop(POLL_MILLIS).getType() != FrameworkEvent.WAIT_TIMEDOUT) {
                return true;
            }
        }
        return false;
    }

    private static final class FrameworkLog extends org.apache.felix.framework.Logger {
        private final Logger log;

        FrameworkLog(Logger log) {
            this.log = log;
        }

        @Override
        protected void doLogOut(int level, String message, @Nullable Throwable cause) {
            log.log(level <= LOG_WARNING ? Level.WARNING : Level.FINE, message, cause);
        }
    }
}
