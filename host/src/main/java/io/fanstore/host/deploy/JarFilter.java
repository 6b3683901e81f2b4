package io.fanstore.host.deploy;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;

/**
 * Keeps out the jars that are not on the allow-list, or that would replace one of the host's own bundles.
 *
 * @param allowed the operator's list
 * @param others the bundles that did not come from the deploy folder
 * @param lastGood tells whether a jar has been working
 */
record JarFilter(AllowList allowed, List<Bundle> others, Predicate<Jar> lastGood) {

    private static final String API = "io.fanstore.api";

    DeployFile check(DeployFile file) {
        if (file instanceof DeployFile.Usable usable) {
            Jar jar = usable.jar();
            Optional<Problem> problem = against(jar);
            if (problem.isPresent()) {
                return new DeployFile.Unusable(
                        file.file(), problem.get(), jar.version().toString(), Set.of(jar.name()));
            }
        }
        return file;
    }

    boolean admits(Jar jar) {
        return against(jar).isEmpty();
    }

    private Optional<Problem> against(Jar jar) {
        return allowed.against(jar, lastGood.test(jar))
                .or(() -> others.stream()
                        .filter(other -> jar.name().equals(other.getSymbolicName()))
                        // A back end wired to a second api would be invisible to the host.
                        .filter(other -> !jar.library()
                                || jar.name().equals(API)
                                || jar.version().equals(other.getVersion()))
                        .findFirst()
                        .map(other -> Problem.ignored(
                                "holds " + jar.name() + ", of which the host already runs version "
                                        + other.getVersion(),
                                "take it out")));
    }
}
