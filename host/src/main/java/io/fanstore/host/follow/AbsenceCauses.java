package io.fanstore.host.follow;

import java.util.Optional;

/** Knows why a back end is not running although its bundle and its settings are in place. */
public interface AbsenceCauses {
    /** Returns the cause and what to do about it, or nothing if the back end has been taken away. It never blocks. */
    Optional<String> causeOf(String name, String type);
}
