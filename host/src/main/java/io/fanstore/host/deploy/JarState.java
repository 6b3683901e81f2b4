package io.fanstore.host.deploy;

import java.time.Duration;

/**
 * Where an installed jar is in its life, with all of the transitions.
 *
 * <p>This is what the deployer has done with the jar. Whether its components work is asked afresh each time, as a {@link
 * Health}. Whether it has ever worked or was rejected outlasts its installation, and is in {@link KnownJars}.
 */
sealed interface JarState {
    /** It is in the framework, and none of its code has run. */
    record Installed() implements JarState {}

    /** It is an upgrade, and has been through the checks that are made while the old version still runs. */
    record Checked() implements JarState {}

    /** Its own code is running on another thread, and may never return. */
    sealed interface Busy extends JarState {
        /** Returns when the call began, on the clock of {@link System#nanoTime}. */
        long since();

        default boolean isOverdue(long now, Duration limit) {
            return now - since() > limit.toNanos();
        }
    }

    /** Its activator is running, or its components are being activated. */
    record Starting(long since) implements Busy {}

    /** Its start has returned. */
    record Started() implements JarState {}

    /** Its start has thrown. */
    record Failed(Problem problem) implements JarState {}

    /** It is being stopped, because it is to go or because it uses a jar that is to go. */
    record Stopping(long since) implements Busy {}

    /** Its stop has ended. The framework counts a bundle as stopped even if its stop threw. */
    record Stopped() implements JarState {}

    /** Tells whether the deployer has started it and has not stopped it since, whatever came of that. */
    default boolean wasStarted() {
        return this instanceof Starting || this instanceof Started || this instanceof Failed;
    }

    /** A jar that was never started may be stopped too, as a framework that keeps its bundles may be running it. */
    default boolean canStop() {
        return !(this instanceof Busy || this instanceof Stopped);
    }

    default JarState checked() {
        return change(this instanceof Installed, new Checked());
    }

    /** A jar that runs is started again to activate the components that have appeared since. */
    default JarState starting(long now) {
        return change(!(this instanceof Busy), new Starting(now));
    }

    default JarState stopping(long now) {
        return change(canStop(), new Stopping(now));
    }

    /** The call that made it busy has returned. */
    default JarState returned() {
        return change(this instanceof Busy, this instanceof Starting ? new Started() : new Stopped());
    }

    /** The call that made it busy has thrown. */
    default JarState threw(Throwable failure) {
        return this instanceof Starting ? new Failed(Failures.ofStart(failure)) : returned();
    }

    private JarState change(boolean allowed, JarState next) {
        if (!allowed) {
            throw new IllegalStateException("a jar cannot go from " + this + " to " + next);
        }
        return next;
    }
}
