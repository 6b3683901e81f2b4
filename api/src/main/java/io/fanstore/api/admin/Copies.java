package io.fanstore.api.admin;

import io.fanstore.api.StorageException;
import io.fanstore.api.UnknownBackendException;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Checks and mends the back ends' copies while writes go on. The host registers one as an OSGi service.
 *
 * <p>A method throws {@link UnknownBackendException} for a name that no back end has, and {@link StorageException} if
 * the back end is absent or fails. Interrupting the caller cancels it.
 */
@ProviderType
public interface Copies {

    /**
     * Compares a copy with the journal, record by record. Records written after the call began are left out.
     *
     * @param findings is told of each difference as it is found
     * @param progress is told now and then how many records have been compared
     */
    Comparison verify(String backend, Consumer<Finding> findings, LongConsumer progress);

    /**
     * Makes a copy match the journal, keeping aside what it replaces, and returns how the two differed.
     *
     * @param progress is told now and then how many records have been compared
     */
    Comparison repair(String backend, LongConsumer progress);

    /**
     * As {@link #repair(String, LongConsumer)}, and also tells what could not be mended.
     *
     * @param warnings is given a sentence for each range of times that a damaged archive has had to give up
     * @since 1.1
     */
    default Comparison repair(String backend, Consumer<String> warnings, LongConsumer progress) {
        return repair(backend, progress);
    }

    /** Returns the host's counters, which start from zero with it. */
    Statistics statistics();

    /**
     * Returns what each back end that is present writes, by name.
     *
     * @since 1.1
     */
    default Map<String, CopyWrites> writes() {
        return Map.of();
    }
}
