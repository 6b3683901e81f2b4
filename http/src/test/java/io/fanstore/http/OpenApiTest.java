package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Deployments;
import io.fanstore.api.admin.Drops;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.admin.Hosts;
import io.fanstore.http.Route.Trait;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.ParseOptions;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class OpenApiTest {
    private static final List<Route> ROUTES = Router.of(
                    unused(Storage.class),
                    unused(Copies.class),
                    unused(Backups.class),
                    unused(Drops.class),
                    unused(Deployments.class),
                    unused(Hosts.class),
                    new ServerWarnings(Optional.empty()))
            .routes();

    private static SwaggerParseResult parsed;
    private static OpenAPI api;

    /** What a route and its description must agree on. */
    private record Signature(String method, String path, Set<String> query, boolean body, boolean open) {}

    @BeforeAll
    static void parse() throws IOException {
        var options = new ParseOptions();
        options.setResolve(true);
        options.setResolveFully(true);
        try (InputStream file = OpenApiTest.class.getResourceAsStream("/openapi.yaml")) {
            parsed = new OpenAPIV3Parser().readContents(new String(file.readAllBytes(), UTF_8), null, options);
        }
        api = parsed.getOpenAPI();
    }

    @Test
    void theDescriptionIsValid() {
        assertThat(parsed.getMessages()).isEmpty();
    }

    @Test
    void theDescriptionHasEveryRouteOfTheApiAndNoOther() {
        var described = new ArrayList<Signature>();
        api.getPaths()
                .forEach((path, item) -> item.readOperationsMap()
                        .forEach((method, operation) -> described.add(new Signature(
                                method.name(),
                                path,
                                query(item, operation),
                                operation.getRequestBody() != null,
                                operation.getSecurity() != null
                                        && operation.getSecurity().isEmpty()))));

        assertThat(ROUTES)
                .filteredOn(route -> !isPage(route))
                .map(route -> new Signature(
                        route.method(), route.path(), route.query(), route.is(Trait.BODY), route.isOpen()))
                .containsExactlyInAnyOrderElementsOf(described);
    }

    @Test
    void onlyTheProbeAndThePageNeedNoToken() {
        assertThat(ROUTES)
                .filteredOn(route -> route.isOpen() && !isPage(route))
                .map(Route::path)
                .containsExactly("/health");
    }

    @Test
    void theDescriptionNamesEveryState() {
        assertThat(choices("Backend", "state")).isEqualTo(names(BackendStatus.State.values()));
        assertThat(choices("Bundle", "state")).isEqualTo(names(BundleStatus.State.values()));
        assertThat(choices("Finding", "kind")).isEqualTo(names(Finding.Kind.values()));
    }

    private static boolean isPage(Route route) {
        return route.path().equals("/") || route.path().startsWith("/page/");
    }

    private static Set<String> query(PathItem item, Operation operation) {
        return Stream.of(item.getParameters(), operation.getParameters())
                .filter(Objects::nonNull)
                .flatMap(List::stream)
                .filter(parameter -> parameter.getIn().equals("query"))
                .map(Parameter::getName)
                .collect(Collectors.toSet());
    }

    private static List<?> choices(String schema, String property) {
        Schema<?> object = api.getComponents().getSchemas().get(schema);
        return object.getProperties().get(property).getEnum();
    }

    private static List<String> names(Enum<?>[] values) {
        return Arrays.stream(values).map(Object::toString).toList();
    }

    private static <T> T unused(Class<T> service) {
        return service.cast(Proxy.newProxyInstance(service.getClassLoader(), new Class<?>[] {service}, (p, m, a) -> {
            throw new AssertionError("listing the routes called " + m);
        }));
    }
}
