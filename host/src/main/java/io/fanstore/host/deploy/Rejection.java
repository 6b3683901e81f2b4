package io.fanstore.host.deploy;

import java.util.function.BooleanSupplier;

/**
 * The decision that a jar is not to run, so that the version before it does.
 *
 * @param jar the jar
 * @param problem what is wrong with it
 * @param retry tells when something has changed that may help it, or is {@link #AFTER_HANG}
 */
record Rejection(Jar jar, Problem problem, BooleanSupplier retry) {
    /** A jar that hung is not tried until it is dropped again, not even after a restart, which it would hold up. */
    static final BooleanSupplier AFTER_HANG = () -> false;
}
