package io.fanstore.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The status page's files and the API's description, each under a fixed path: no request ever names a file. */
final class StaticFiles {
    private static final List<String> ASSETS = List.of(
            "page.css",
            "icon.svg",
            "main.js",
            "api.js",
            "dom.js",
            "chart.js",
            "backends.js",
            "history.js",
            "hosts.js",
            "records.js");

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml",
            "yaml", "application/yaml");

    private StaticFiles() {}

    static List<Route> routes() {
        var routes = new ArrayList<Route>();
        routes.add(serve("/openapi.yaml", "openapi.yaml").allowing(Access.ANY_TOKEN));
        routes.add(serve("/", "page/index.html").allowing(Access.OPEN));
        ASSETS.forEach(name -> routes.add(serve("/page/" + name, "page/" + name).allowing(Access.OPEN)));
        return routes;
    }

    private static Route serve(String path, String resource) {
        String type = requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)));
        try (InputStream file = requireNonNull(StaticFiles.class.getResourceAsStream("/" + resource), resource)) {
            Reply reply = Reply.ok(type, file.readAllBytes());
            return Route.of("GET", path, call -> reply);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
