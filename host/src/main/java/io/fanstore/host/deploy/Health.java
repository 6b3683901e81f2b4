package io.fanstore.host.deploy;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * How a bundle is doing at one moment.
 *
 * @param grade how much of it works
 * @param problem what does not, unless it is whole
 * @param pids the configurations that its components read
 * @param missingServices filters for the services that they wait for
 * @param components those that have failed or wait for a service
 */
record Health(
        Grade grade,
        Optional<Problem> problem,
        Set<String> pids,
        List<String> missingServices,
        List<ComponentProblem> components) {
    /** What is wrong with one instance of a component, which its properties identify. */
    record ComponentProblem(Map<String, Object> properties, Problem problem) {}

    /** From worst to best. An upgrade must do as well as the version that it replaces. */
    enum Grade {
        /** Something failed, or nothing runs. */
        BROKEN,
        /** Some components run, and the others wait. */
        PARTIAL,
        WHOLE
    }

    static final Health WHOLE = new Health(Grade.WHOLE, Optional.empty(), Set.of(), List.of(), List.of());

    static Health broken(Problem problem) {
        return new Health(Grade.BROKEN, Optional.of(problem), Set.of(), List.of(), List.of());
    }
}
