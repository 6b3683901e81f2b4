package io.fanstore.host.deploy;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.service.component.runtime.dto.ReferenceDTO;
import org.osgi.service.component.runtime.dto.UnsatisfiedReferenceDTO;

/** Asks Declarative Services about a bundle, which stays active whatever becomes of its components. */
final class Components {

    private final BundleContext context;
    private final ServiceComponentRuntime runtime;

    Components(BundleContext context, ServiceComponentRuntime runtime) {
        this.context = context;
        this.runtime = runtime;
    }

    /** Returns the services of the components that would wait to be activated until they are first used. */
    List<ServiceReference<?>> dormant(Bundle bundle) {
        return Stream.of(requireNonNullElse(bundle.getRegisteredServices(), new ServiceReference<?>[0]))
                .filter(service -> service.getProperty(ComponentConstants.COMPONENT_ID) != null
                        && service.getUsingBundles() == null)
                .toList();
    }

    /**
     * Activates a dormant component, so that a failure shows while it can still be rolled back. Runs the bundle's code. The
     * service is held until it goes, so it is activated once.
     */
    void activate(ServiceReference<?> service) {
        context.getService(service);
    }

    Health examine(Bundle bundle) {
        if (bundle.getHeaders("").get(ComponentConstants.SERVICE_COMPONENT) == null) {
            return Health.WHOLE;
        }
        Collection<ComponentDescriptionDTO> components = runtime.getComponentDescriptionDTOs(bundle);
        if (components.isEmpty() && namesComponents(bundle)) {
            return Health.broken(Problem.failed(
                    "has a Service-Component header and no component that can be read",
                    "check its component XML, and replace it with a corrected jar"));
        }
        var findings = new Findings(bundle);
        components.stream().filter(runtime::isComponentEnabled).forEach(findings::add);
        return findings.health();
    }

    /** Tells whether some service matches a filter from {@link Health#missingServices}. */
    boolean isPresent(String filter) {
        try {
            return context.getAllServiceReferences(null, filter) != null;
        } catch (org.osgi.framework.InvalidSyntaxException e) {
            return false;
        }
    }

    /** A header that is empty or has wildcards may rightly match nothing. */
    private static boolean namesComponents(Bundle bundle) {
        String header = bundle.getHeaders("").get(ComponentConstants.SERVICE_COMPONENT);
        return !header.isBlank() && !header.contains("*");
    }

    private final class Findings {
        private final List<Problem> failures = new ArrayList<>();
        private final List<Problem> waits = new ArrayList<>();
        private final Set<String> pids = new TreeSet<>();
        private final List<String> missingServices = new ArrayList<>();
        private final List<Health.ComponentProblem> byInstance = new ArrayList<>();
        private final Bundle bundle;
        private boolean someRun;

        Findings(Bundle bundle) {
            this.bundle = bundle;
        }

        void add(ComponentDescriptionDTO component) {
            pids.addAll(List.of(component.configurationPid));
            Collection<ComponentConfigurationDTO> instances = runtime.getComponentConfigurationDTOs(component);
            if (instances.isEmpty() && "require".equals(component.configurationPolicy)) {
                waitsForConfiguration(component);
            }
            for (ComponentConfigurationDTO instance : instances) {
                switch (instance.state) {
                    case ComponentConfigurationDTO.FAILED_ACTIVATION ->
                        failed(instance, requireNonNullElse(instance.failure, ""));
                    case ComponentConfigurationDTO.UNSATISFIED_CONFIGURATION -> waitsForConfiguration(component);
                    case ComponentConfigurationDTO.UNSATISFIED_REFERENCE -> waitsForServices(instance);
                    case ComponentConfigurationDTO.SATISFIED -> loadClassOf(instance);
                    default -> someRun = true;
                }
            }
        }

        /** A component whose class cannot be loaded passes for satisfied, with no failure on record. */
        private void loadClassOf(ComponentConfigurationDTO instance) {
            try {
                bundle.loadClass(instance.description.implementationClass);
                someRun = true;
            } catch (ClassNotFoundException | LinkageError | IllegalStateException e) {
                failed(instance, Failures.trace(e));
            }
        }

        private void failed(ComponentConfigurationDTO instance, String trace) {
            Problem problem = Failures.ofComponent(name(instance), trace);
            failures.add(problem);
            byInstance.add(new Health.ComponentProblem(instance.properties, problem));
        }

        Health health() {
            Optional<Problem> problem =
                    Stream.concat(failures.stream(), waits.stream()).findFirst();
            Health.Grade grade = problem.isEmpty()
                    ? Health.Grade.WHOLE
                    : failures.isEmpty() && someRun ? Health.Grade.PARTIAL : Health.Grade.BROKEN;
            return new Health(grade, problem, pids, missingServices, byInstance);
        }

        private void waitsForConfiguration(ComponentDescriptionDTO component) {
            String files = Stream.of(component.configurationPid)
                    .map(pid -> "etc/" + pid + ".cfg")
                    .collect(joining(" and "));
            waits.add(Problem.waiting("is waiting for its configuration", "write " + files));
        }

        private void waitsForServices(ComponentConfigurationDTO instance) {
            var services = new ArrayList<String>();
            for (UnsatisfiedReferenceDTO unsatisfied : instance.unsatisfiedReferences) {
                for (ReferenceDTO reference : instance.description.references) {
                    if (reference.name.equals(unsatisfied.name)) {
                        String target = requireNonNullElse(unsatisfied.target, "");
                        services.add((reference.interfaceName + " " + target).strip());
                        missingServices.add("(&(objectClass=" + reference.interfaceName + ")" + target + ")");
                    }
                }
            }
            Problem problem = Problem.waiting(
                    "is waiting for the service " + String.join(" and ", services), "add a bundle that provides it");
            waits.add(problem);
            byInstance.add(new Health.ComponentProblem(instance.properties, problem));
        }

        private static String name(ComponentConfigurationDTO instance) {
            Object pid = instance.properties.get(Constants.SERVICE_PID);
            return pid instanceof String text && text.contains("~") ? text : instance.description.name;
        }
    }
}
