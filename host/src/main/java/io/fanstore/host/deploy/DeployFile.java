package io.fanstore.host.deploy;

import io.fanstore.host.folders.Stamp;
import java.util.Set;

/** What a file in the deploy folder holds. */
sealed interface DeployFile {

    String file();

    /** Returns the symbolic name of its bundle, or those of the bundles that it was meant to replace. */
    Set<String> symbolicNames();

    /** A bundle that may run. */
    record Usable(String file, Stamp stamp, Jar jar) implements DeployFile {
        @Override
        public Set<String> symbolicNames() {
            return Set.of(jar.name());
        }
    }

    /**
     * A file that cannot be run.
     *
     * @param version that of the bundle in it, or empty
     * @param symbolicNames the symbolic names of bundles that it was meant to replace, and that go on running meanwhile
     */
    record Unusable(String file, Problem problem, String version, Set<String> symbolicNames) implements DeployFile {}
}
