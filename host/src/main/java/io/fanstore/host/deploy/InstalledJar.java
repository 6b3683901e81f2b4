package io.fanstore.host.deploy;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;

/**
 * A jar in the framework. Starting and stopping run the bundle's own code, which may never return, so each gets a thread
 * of its own and nobody waits for it.
 *
 * <p>Any thread may look at the state. While it is busy only the call's thread changes it, and otherwise only the deployer.
 */
final class InstalledJar {
    private interface Action {
        void run() throws BundleException;
    }

    private final Jar jar;
    private final Bundle bundle;
    private final DeployContext shared;
    private volatile String file;
    private volatile JarState state = new JarState.Installed();
    private volatile @Nullable Thread lastCall;
    private volatile List<ServiceReference<?>> activated = List.of();

    InstalledJar(Jar jar, String file, Bundle bundle, DeployContext shared) {
        this.jar = jar;
        this.file = file;
        this.bundle = bundle;
        this.shared = shared;
    }

    Jar jar() {
        return jar;
    }

    Bundle bundle() {
        return bundle;
    }

    JarState state() {
        return state;
    }

    /** Returns the name of the file that last held it. */
    String file() {
        return file;
    }

    void setFile(String file) {
        this.file = file;
    }

    void markChecked() {
        state = state.checked();
    }

    void start() {
        call(state.starting(System.nanoTime()), () -> {
            bundle.start();
            activateDormant();
        });
    }

    /** Activates the components that have appeared since the start, as they do when settings change or a service comes. */
    void activateNewComponents() {
        try {
            if (wasStarted()
                    && !isBusy()
                    && bundle.getState() == Bundle.ACTIVE
                    && !activated.containsAll(shared.components().dormant(bundle))) {
                call(state.starting(System.nanoTime()), this::activateDormant);
            }
        } catch (IllegalStateException justUninstalled) {
            // The next pass forgets it.
        }
    }

    /** Stops it, unless it is stopped or busy. A call that is overdue is interrupted. */
    void stop() {
        if (state.canStop()) {
            call(state.stopping(System.nanoTime()), bundle::stop);
        } else if (isOverdue()) {
            interrupt();
        }
    }

    boolean wasStarted() {
        return state.wasStarted();
    }

    /** Tells whether somebody else stopped it. A refresh or a change of start level does not count. */
    boolean wasStoppedByOperator() {
        return state instanceof JarState.Started
                && !isFragment()
                && (bundle.getState() & (Bundle.INSTALLED | Bundle.RESOLVED)) != 0
                && !bundle.adapt(BundleStartLevel.class).isPersistentlyStarted();
    }

    boolean isBusy() {
        return state instanceof JarState.Busy;
    }

    /** Tells whether it is starting or stopping, and past the time limit. */
    boolean isOverdue() {
        return state instanceof JarState.Busy busy && isOverdue(busy);
    }

    /** Tells whether it is starting or stopping, and still within the time limit. */
    boolean isUnderWay() {
        return state instanceof JarState.Busy busy && !isOverdue(busy);
    }

    boolean hasFailed() {
        return wasStarted()
                && !isBusy()
                && health().problem().filter(Problem::isFailure).isPresent();
    }

    void interrupt() {
        Thread thread = lastCall;
        if (thread != null && isBusy()) {
            thread.interrupt();
        }
    }

    /** Waits for a start or stop to end, at most until a time on the clock of {@link System#nanoTime}. */
    void join(long deadline) throws InterruptedException {
        Thread thread = lastCall;
        if (thread != null && isBusy()) {
            NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        }
    }

    Health health() {
        JarState now = state;
        if (now instanceof JarState.Busy busy) {
            return Health.broken(
                    isOverdue(busy)
                            ? overdue(busy)
                            : Problem.waiting("is about to " + verb(busy), "look again in a moment"));
        }
        int bundleState = bundle.getState();
        if (bundleState == Bundle.ACTIVE) {
            return shared.components().examine(bundle);
        } else if (bundleState == Bundle.INSTALLED) {
            return Health.broken(shared.requirements().explain(bundle));
        } else if (now instanceof JarState.Failed failed) {
            return Health.broken(failed.problem());
        }
        return isFragment()
                ? Health.WHOLE
                : Health.broken(Problem.waiting("is stopped", "run `start " + bundle.getBundleId() + "` to start it"));
    }

    /** Returns the problem if it has a back end whose name another back end has taken. */
    Optional<Problem> nameConflict() {
        return shared.nameConflicts()
                .get()
                .flatMap(conflicts -> conflicts.conflictOf(bundle))
                .map(Failures::ofNameConflict);
    }

    private void activateDormant() {
        activated = shared.components().dormant(bundle);
        activated.forEach(shared.components()::activate);
    }

    private Problem overdue(JarState.Busy busy) {
        return Problem.failed(
                "did not " + verb(busy) + " within " + shared.limit().get().toSeconds() + " s",
                busy instanceof JarState.Starting
                        ? "replace it with a corrected jar, or raise timeout in etc/fanstore.deploy.cfg and add it again"
                        : "restart Fanstore to be rid of it");
    }

    private boolean isOverdue(JarState.Busy busy) {
        return busy.isOverdue(System.nanoTime(), shared.limit().get());
    }

    private boolean isFragment() {
        BundleRevision revision = bundle.adapt(BundleRevision.class);
        return revision != null && (revision.getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
    }

    private void call(JarState busy, Action action) {
        // A fragment has no code of its own to run, and an uninstalled bundle has none left.
        if (isFragment() || (busy instanceof JarState.Stopping && bundle.getState() == Bundle.UNINSTALLED)) {
            state = busy.returned();
            return;
        }
        var thread = new Thread(() -> perform(busy, action), "fanstore-" + verb(busy) + "-" + jar.name());
        thread.setDaemon(true);
        lastCall = thread;
        state = busy;
        shared.callsBegun().incrementAndGet();
        thread.start();
    }

    private void perform(JarState busy, Action action) {
        try {
            action.run();
            state = busy.returned();
        } catch (BundleException | RuntimeException | Error e) {
            state = busy.threw(e);
            shared.log().log(Level.WARNING, jar + " failed to " + verb(busy), e);
        } finally {
            shared.callEnded().run();
        }
    }

    private static String verb(JarState busy) {
        return busy instanceof JarState.Starting ? "start" : "stop";
    }
}
