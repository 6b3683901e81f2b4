package io.fanstore.http;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Storage;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Deployments;
import io.fanstore.api.admin.Drops;
import io.fanstore.api.admin.Hosts;
import io.fanstore.http.Route.Trait;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the route for a request. It works on the path as it was sent, before any decoding or tidying, so that a key may
 * hold slashes, dots and percent signs.
 */
final class Router {
    /** A route, with the decoded variables of the request's path and query. */
    record Match(Route route, Map<String, List<String>> variables) {
        /** Tells whether answering may hold a thread for long. */
        boolean waits() {
            return route.is(Trait.SLOW) || variables.containsKey("wait");
        }

        /** Tells whether answering may read a whole collection. */
        boolean isQuery() {
            return !Collections.disjoint(variables.keySet(), QUERY_PARAMETERS);
        }

        /** Returns the collection in the path, or an empty text if there is none. */
        String collection() {
            return variables.getOrDefault("collection", List.of("")).get(0);
        }
    }

    private record Compiled(Route route, Pattern pattern, List<String> variables) {}

    /** The one query parameter that may be given several times. */
    private static final String REPEATABLE = "where";

    private static final List<String> QUERY_PARAMETERS = List.of("where", "sort", "reverse", "count");

    private final List<Compiled> routes;
    private final Set<String> openPaths;

    private Router(Stream<Route> routes) {
        this.routes = routes.map(route -> new Compiled(route, route.pattern(), route.pathVariables()))
                .toList();
        this.openPaths =
                routes().stream().filter(Route::isOpen).map(Route::path).collect(Collectors.toSet());
    }

    static Router of(
            Storage storage,
            Copies copies,
            Backups backups,
            Drops drops,
            Deployments deployments,
            Hosts hosts,
            ServerWarnings warnings) {
        return new Router(Stream.of(
                        new RecordRoutes(storage).routes(),
                        new ListingRoutes(storage).routes(),
                        new FeedRoutes(storage).routes(),
                        new DropRoutes(storage, drops).routes(),
                        new AdminRoutes(storage, copies, deployments, hosts, warnings).routes(),
                        new BackupRoutes(backups).routes(),
                        new HostRoutes(hosts).routes(),
                        new Metrics(storage, copies, hosts).routes(),
                        StaticFiles.routes())
                .flatMap(List::stream));
    }

    List<Route> routes() {
        return routes.stream().map(Compiled::route).toList();
    }

    /** Tells whether a path needs no token. An unknown path needs one, so that a stranger cannot tell which exist. */
    boolean isOpen(String path) {
        return openPaths.contains(path);
    }

    /** Returns the route for a request, or throws the problem with it. */
    Match find(String method, String path, @Nullable String query) {
        String wanted = method.equals("HEAD") ? "GET" : method;
        for (Compiled compiled : routes) {
            Route route = compiled.route();
            if (!route.method().equals(wanted)) {
                continue;
            }
            Matcher matcher = compiled.pattern().matcher(path);
            if (matcher.matches()) {
                Map<String, List<String>> variables = parse(route.isOpen() ? null : query, route);
                compiled.variables()
                        .forEach(name -> variables.put(name, List.of(Utf8.percentDecode(matcher.group(name)))));
                return new Match(route, variables);
            }
        }
        throw noRoute(path);
    }

    private Problem noRoute(String path) {
        var allowed = new TreeSet<String>();
        for (Compiled compiled : routes) {
            if (compiled.pattern().matcher(path).matches()) {
                String method = compiled.route().method();
                allowed.addAll(method.equals("GET") ? List.of("GET", "HEAD") : List.of(method));
            }
        }
        if (allowed.isEmpty()) {
            return new Problem(404, "there is no such route: /openapi.yaml describes those that there are");
        }
        String methods = String.join(", ", allowed);
        return new Problem(405, "this route takes " + methods).header("Allow", methods);
    }

    /** Refuses an unknown parameter, so that a client that misspells {@code wait} does not believe that it waited. */
    private static Map<String, List<String>> parse(@Nullable String query, Route route) {
        var parameters = new HashMap<String, List<String>>();
        for (String pair : requireNonNullElse(query, "").replace('+', ' ').split("&", -1)) {
            if (pair.isEmpty()) {
                continue;
            }
            String[] parts = pair.split("=", 2);
            String name = Utf8.percentDecode(parts[0]);
            if (!route.query().contains(name)) {
                throw new Problem(
                        400,
                        "this route has no parameter " + name + ": it takes "
                                + (route.query().isEmpty() ? "none" : String.join(", ", route.query())));
            }
            List<String> values = parameters.computeIfAbsent(name, absent -> new ArrayList<>());
            values.add(parts.length == 1 ? "" : Utf8.percentDecode(parts[1]));
            if (values.size() > 1 && !name.equals(REPEATABLE)) {
                throw new Problem(400, "the query gives " + name + " twice");
            }
        }
        return parameters;
    }
}
