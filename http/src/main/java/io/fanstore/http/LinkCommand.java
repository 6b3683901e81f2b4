package io.fanstore.http;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** The command {@code link}, which prints the address that signs an operator in to the status page. */
final class LinkCommand implements Function {
    private final WebServer server;
    private final Token token;
    private final ServerWarnings warnings;

    private LinkCommand(WebServer server, Token token, ServerWarnings warnings) {
        this.server = server;
        this.token = token;
        this.warnings = warnings;
    }

    static ServiceRegistration<?> register(
            BundleContext context, WebServer server, Token token, ServerWarnings warnings) {
        Map<String, Object> properties = Map.of(
                CommandProcessor.COMMAND_SCOPE, "store",
                CommandProcessor.COMMAND_FUNCTION, "link",
                Constants.SERVICE_DESCRIPTION, "Prints the link that signs you in to the status page.");
        return context.registerService(
                Function.class, new LinkCommand(server, token, warnings), FrameworkUtil.asDictionary(properties));
    }

    @Override
    public @Nullable Object execute(CommandSession session, List<Object> arguments) throws IOException {
        if (!arguments.isEmpty()) {
            throw new IllegalArgumentException("link takes no arguments: it prints the link to the status page");
        }
        // Gogo sends System.out to the caller. The link is not returned, because the shell would mask its token.
        System.out.println(token.signInLink(server.address()));
        warnings.current().forEach(warning -> System.err.println("warning: " + warning));
        return null;
    }
}
