package io.fanstore.host.deploy;

import java.util.Optional;
import org.osgi.framework.Bundle;

/** Tells the deploy folder that a bundle runs, and is of no use because another back end has its name. */
public interface NameConflicts {
    /** Returns a clause that names the conflict and says what to do, if the bundle has one. It never blocks. */
    Optional<String> conflictOf(Bundle bundle);
}
