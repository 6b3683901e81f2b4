package io.fanstore.host.follow;

import java.util.Optional;

/** Knows why a back end is not running although its jar is in place. */
public interface AbsenceCauses {
    /**
     * Why a back end is not running.
     *
     * @param reason a sentence that also says what to do
     * @param isFault false if the operator chose it, as by stopping the bundle, or if it is about to start
     */
    record Cause(String reason, boolean isFault) {}

    /** Returns nothing if the back end has been taken away. It never waits for a bundle's code. */
    Optional<Cause> causeOf(String name, String type);
}
