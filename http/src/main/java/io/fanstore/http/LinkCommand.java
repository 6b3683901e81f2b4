package io.fanstore.http;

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
    private final String link;

    private LinkCommand(String link) {
        this.link = link;
    }

    static ServiceRegistration<?> register(BundleContext context, String link) {
        Map<String, Object> properties = Map.of(
                CommandProcessor.COMMAND_SCOPE, "store",
                CommandProcessor.COMMAND_FUNCTION, "link",
                Constants.SERVICE_DESCRIPTION, "Prints the link that signs you in to the status page.");
        return context.registerService(Function.class, new LinkCommand(link), FrameworkUtil.asDictionary(properties));
    }

    @Override
    public @Nullable Object execute(CommandSession session, List<Object> arguments) {
        if (!arguments.isEmpty()) {
            throw new IllegalArgumentException("link takes no arguments: it prints the link to the status page");
        }
        // Gogo sends System.out to the caller. The link is not returned, because the shell would mask its token.
        System.out.println(link);
        return null;
    }
}
