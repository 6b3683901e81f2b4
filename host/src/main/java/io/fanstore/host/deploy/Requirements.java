package io.fanstore.host.deploy;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.resource.Namespace;
import org.osgi.resource.Requirement;

/** Finds out what a bundle needs from other bundles and does not get. */
final class Requirements {

    private static final String API = "io.fanstore.api";

    private final FrameworkWiring wiring;

    Requirements(FrameworkWiring wiring) {
        this.wiring = wiring;
    }

    /** Says why a bundle does not resolve. */
    Problem explain(Bundle bundle) {
        return unmet(bundle)
                .or(() -> mandatory(bundle)
                        .filter(need -> providers(need).allMatch(other -> other.getState() == Bundle.INSTALLED))
                        .filter(need -> providers(need).noneMatch(bundle::equals))
                        .findFirst()
                        .map(need -> Problem.waiting(
                                "is waiting for " + describe(need) + " from "
                                        + providers(need)
                                                .map(Bundle::getSymbolicName)
                                                .distinct()
                                                .collect(joining(" or ")),
                                "mend that bundle first")))
                .orElseGet(() -> Problem.waiting(
                        "needs packages that cannot be used together, or a host bundle that is already running",
                        "take out the library version that it should not see, or restart Fanstore"));
    }

    /** Says what a bundle needs that no installed bundle offers. */
    Optional<Problem> unmet(Bundle bundle) {
        List<Requirement> unmet = mandatory(bundle)
                .filter(need -> providers(need).findAny().isEmpty())
                .toList();
        for (Requirement need : unmet) {
            if (need.getNamespace().equals("osgi.ee")) {
                return Optional.of(Failures.needsJava(
                        find(need, "\\(version>?=(\\d+(\\.[1-9]\\d*)?)").orElse(filter(need))));
            }
            if (name(need).startsWith(API)) {
                return Optional.of(Problem.waiting(
                        "needs " + describe(need) + ", which this release's api does not offer",
                        "upgrade Fanstore, or build the bundle against this release"));
            }
        }
        if (unmet.isEmpty()) {
            return Optional.empty();
        }
        boolean packages =
                unmet.stream().allMatch(need -> need.getNamespace().equals(BundleRevision.PACKAGE_NAMESPACE));
        return Optional.of(Problem.waiting(
                "is waiting for "
                        + unmet.stream().limit(3).map(Requirements::describe).collect(joining(" and "))
                        + (unmet.size() > 3 ? " and " + (unmet.size() - 3) + " more" : ""),
                "add a bundle that " + (packages ? "exports" : "provides") + (unmet.size() == 1 ? " it" : " them")));
    }

    /** Describes something that a bundle needs and can get only from some others. */
    Optional<String> onlyFrom(Collection<Bundle> others, Bundle bundle) {
        return mandatory(bundle)
                .filter(need ->
                        providers(need).findAny().isPresent() && providers(need).allMatch(others::contains))
                .map(Requirements::describe)
                .findFirst();
    }

    private Stream<Bundle> providers(Requirement need) {
        return wiring.findProviders(need).stream()
                .map(BundleCapability::getRevision)
                .map(BundleRevision::getBundle);
    }

    private static Stream<Requirement> mandatory(Bundle bundle) {
        return Stream.ofNullable(bundle.adapt(BundleRevision.class))
                .flatMap(revision -> revision.getRequirements(null).stream())
                .filter(need -> !need.getDirectives().containsKey(Namespace.REQUIREMENT_RESOLUTION_DIRECTIVE)
                        || Namespace.RESOLUTION_MANDATORY.equals(
                                need.getDirectives().get(Namespace.REQUIREMENT_RESOLUTION_DIRECTIVE)))
                .filter(need -> Namespace.EFFECTIVE_RESOLVE.equals(need.getDirectives()
                        .getOrDefault(Namespace.REQUIREMENT_EFFECTIVE_DIRECTIVE, Namespace.EFFECTIVE_RESOLVE)));
    }

    private static String describe(Requirement need) {
        String kind = switch (need.getNamespace()) {
            case BundleRevision.PACKAGE_NAMESPACE -> "package";
            case BundleRevision.BUNDLE_NAMESPACE, BundleRevision.HOST_NAMESPACE -> "bundle";
            default -> "capability " + need.getNamespace();
        };
        return "the " + kind + " " + name(need) + versions(filter(need));
    }

    /** Puts the version range of a filter as people say it, with a space before it. */
    static String versions(String filter) {
        Matcher from =
                Pattern.compile("(?<!!)\\((?:bundle-)?version>=([^)]+)\\)").matcher(filter);
        Matcher below = Pattern.compile("!\\((?:bundle-)?version>=([^)]+)\\)").matcher(filter);
        Matcher upTo =
                Pattern.compile("(?<!!)\\((?:bundle-)?version<=([^)]+)\\)").matcher(filter);
        String lowest = from.find() ? from.group(1) : "0.0.0";
        if (below.find()) {
            return " (version " + lowest + " or later, below " + below.group(1) + ")";
        }
        if (upTo.find()) {
            return " (version " + lowest + (lowest.equals(upTo.group(1)) ? "" : " to " + upTo.group(1)) + ")";
        }
        return lowest.equals("0.0.0") ? "" : " (version " + lowest + " or later)";
    }

    private static String name(Requirement need) {
        return find(need, "\\(" + Pattern.quote(need.getNamespace()) + "=([^)]+)\\)")
                .orElse(filter(need));
    }

    private static Optional<String> find(Requirement need, String regex) {
        return Pattern.compile(regex)
                .matcher(filter(need))
                .results()
                .map(match -> match.group(1))
                .findFirst();
    }

    private static String filter(Requirement need) {
        return need.getDirectives().getOrDefault(Namespace.REQUIREMENT_FILTER_DIRECTIVE, "");
    }
}
