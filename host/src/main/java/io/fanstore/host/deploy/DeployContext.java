package io.fanstore.host.deploy;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * What all installed jars share.
 *
 * @param components asks Declarative Services about a bundle
 * @param requirements explains why a bundle does not resolve
 * @param nameConflicts is empty while the store is not running
 * @param limit how long a bundle may take to start or stop
 * @param callsBegun counts the starts and stops
 * @param callEnded is run whenever a start or a stop has ended
 * @param log the home's log
 */
record DeployContext(
        Components components,
        Requirements requirements,
        Supplier<Optional<NameConflicts>> nameConflicts,
        Supplier<Duration> limit,
        AtomicLong callsBegun,
        Runnable callEnded,
        System.Logger log) {}
