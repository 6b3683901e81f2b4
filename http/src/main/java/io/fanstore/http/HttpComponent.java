package io.fanstore.http;

import io.fanstore.api.Storage;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Deployments;
import io.fanstore.api.admin.Drops;
import io.fanstore.api.admin.Hosts;
import io.fanstore.api.admin.StatusPage;
import io.fanstore.api.admin.Tokens;
import io.fanstore.api.backend.BackendSettings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Serves the store for as long as the bundle is deployed. A change of settings starts it afresh. */
@Component(configurationPid = "fanstore.http", immediate = true)
@Designate(ocd = HttpComponent.Settings.class)
public final class HttpComponent {
    /** What {@code etc/fanstore.http.cfg} may say. */
    @ObjectClassDefinition(name = "HTTP API and status page")
    public @interface Settings {
        /** Returns the address to listen on. */
        @AttributeDefinition(description = "The address to listen on; 0.0.0.0 for all of this machine's")
        String host() default "127.0.0.1";

        /** Returns the port to listen on. */
        @AttributeDefinition(description = "The port to listen on; 0 for any that is free", min = "0", max = "65535")
        int port() default 8420;

        /** Returns the path of the certificate. */
        @AttributeDefinition(
                required = false,
                description = "A PEM file with the certificate and then its chain; turns on TLS")
        String certificate();

        /** Returns the path of the certificate's key. */
        @AttributeDefinition(required = false, description = "A PEM file with the certificate's key, not encrypted")
        String private$_$key();
    }

    private static final System.Logger LOG = System.getLogger(HomeLog.NAME);

    private final WebServer server;
    private final ServiceRegistration<StatusPage> page;

    /**
     * Begins to listen.
     *
     * @throws IOException if the token or the certificate cannot be had, or the port cannot be opened; {@code bundles} shows the message
     */
    @Activate
    public HttpComponent(
            BundleContext context,
            Settings settings,
            Map<String, Object> properties,
            @Reference Storage storage,
            @Reference Copies copies,
            @Reference Backups backups,
            @Reference Drops drops,
            @Reference Tokens tokens,
            @Reference Deployments deployments,
            @Reference Hosts hosts)
            throws IOException {
        Path home = BackendSettings.home(context::getProperty);
        Token token = Token.loadOrCreate(home.resolve("etc/http.token"));
        Optional<Tls> tls = Tls.of(properties, home);
        var warnings = new ServerWarnings(tls);
        Router router = Router.of(storage, copies, backups, drops, deployments, hosts, warnings);
        server = WebServer.start(
                settings.host(), settings.port(), tls, new ApiHandler(router, new AccessCheck(token, tokens)));
        warnings.listeningOn(server.bound()).forEach(warning -> LOG.log(Level.WARNING, warning));
        page = context.registerService(StatusPage.class, new ServedPage(server, token, warnings), null);
    }

    @Deactivate
    void deactivate() {
        page.unregister();
        server.close();
    }
}
