package io.fanstore.http;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * One thing that can be asked of the server.
 *
 * @param method its HTTP method
 * @param path its path, where {@code {name}} stands for one segment and {@code {key}} for all the rest
 * @param query the query parameters that it takes
 * @param traits how it is to be treated
 * @param access who may use it
 * @param handler what answers it
 */
record Route(
        String method,
        String path,
        Set<String> query,
        Set<Trait> traits,
        Access access,
        Function<Call, Reply> handler) {
    enum Trait {
        /** It reads a body. */
        BODY,
        /** It may take long even when the caller does not ask to wait. */
        SLOW
    }

    /** Makes a route that only a token with all powers may use, until {@link #allowing} says otherwise. */
    static Route of(String method, String path, Function<Call, Reply> handler, Trait... traits) {
        return new Route(method, path, Set.of(), Set.of(traits), Access.FULL, handler);
    }

    Route taking(String... parameters) {
        var all = new TreeSet<>(query);
        all.addAll(List.of(parameters));
        return new Route(method, path, all, traits, access, handler);
    }

    Route allowing(Access others) {
        return new Route(method, path, query, traits, others, handler);
    }

    boolean isOpen() {
        return access == Access.OPEN;
    }

    boolean is(Trait trait) {
        return traits.contains(trait);
    }

    Pattern pattern() {
        return Pattern.compile(
                path.replace(".", "\\.").replace("{key}", "(?<key>.+)").replaceAll("\\{(\\w+)}", "(?<$1>[^/]+)"));
    }

    List<String> pathVariables() {
        return Arrays.stream(path.split("/"))
                .filter(segment -> segment.startsWith("{"))
                .map(segment -> segment.substring(1, segment.length() - 1))
                .toList();
    }
}
