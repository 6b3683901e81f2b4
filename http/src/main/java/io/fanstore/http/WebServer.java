package io.fanstore.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** A Jetty server on one port, private to this bundle. */
final class WebServer implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(HomeLog.NAME);
    private static final int MAX_CONNECTIONS = 4096;
    private static final long IDLE_MILLIS = 30_000;
    private static final long IDLE_WHEN_CROWDED_MILLIS = 2_000;
    private static final long STOP_MILLIS = 2_000;
    private static final Duration RENEWAL_CHECK = Duration.ofSeconds(1);

    private final Server jetty;
    private final ServerConnector connector;
    private final ApiHandler handler;
    private final Optional<Tls> tls;

    private WebServer(ApiHandler handler, Optional<Tls> tls) {
        this.tls = tls;
        this.handler = handler;
        var threads = new QueuedThreadPool(200, 4);
        threads.setName("fanstore-http");
        threads.setDaemon(true);
        threads.setStopTimeout(STOP_MILLIS);
        jetty = new Server(threads);
        jetty.setStopTimeout(STOP_MILLIS);
        jetty.setErrorHandler(WebServer::answerFault);

        var http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setHeaderCacheSize(0);
        http.setRequestHeaderSize(16 << 10);
        // Jetty refuses paths such as a%2F.. to protect servers that map paths to files. Here they are only keys.
        http.setUriCompliance(UriCompliance.UNSAFE);
        if (tls.isPresent()) {
            // It is for the client to check the certificate's names. A probe by address must get its answer.
            http.addCustomizer(new SecureRequestCustomizer(false));
        }
        connector = new ServerConnector(
                jetty,
                null,
                null,
                null,
                1,
                1,
                AbstractConnectionFactory.getFactories(
                        tls.map(Tls::factory).orElse(null), new HttpConnectionFactory(http)));
        connector.setIdleTimeout(IDLE_MILLIS);
        connector.setShutdownIdleTimeout(100);
        connector.setAcceptQueueSize(1024);
        var limit = new NetworkConnectionLimit(MAX_CONNECTIONS, connector);
        limit.setEndPointIdleTimeout(IDLE_WHEN_CROWDED_MILLIS);
        jetty.addBean(limit);
        jetty.addConnector(connector);
        jetty.setHandler(new GracefulHandler(handler));
    }

    /** Opens the port, or throws an exception whose message tells an operator why not. */
    static WebServer start(String host, int port, Optional<Tls> tls, ApiHandler handler) throws IOException {
        Thread thread = Thread.currentThread();
        ClassLoader callers = thread.getContextClassLoader();
        // Jetty finds parts of itself through the thread's class loader.
        thread.setContextClassLoader(WebServer.class.getClassLoader());
        WebServer server = null;
        try {
            server = new WebServer(handler, tls);
            server.serve(host, port);
            return server;
        } catch (Exception e) {
            if (server != null) {
                server.close();
            }
            throw new IOException("cannot listen on %s port %d (%s): set another host or port in etc/fanstore.http.cfg"
                    .formatted(host, port, rootCause(e)));
        } finally {
            thread.setContextClassLoader(callers);
        }
    }

    /** Returns the address that the server listens on. */
    InetAddress bound() throws IOException {
        return ((InetSocketAddress) ((ServerSocketChannel) connector.getTransport()).getLocalAddress()).getAddress();
    }

    /** Returns the page's address, as seen from this machine. */
    URI address() throws IOException {
        InetAddress bound = bound();
        String origin = tls.map(Tls::inUse)
                .map(certificate -> "https://"
                        + LinkHost.certified(
                                connector.getHost(), bound, certificate.dnsNames(), certificate.ipAddresses()))
                .orElse("http://" + LinkHost.plain(bound));
        return URI.create(origin + ":" + connector.getLocalPort() + "/");
    }

    @Override
    public void close() {
        handler.cancelWaits();
        try {
            jetty.stop();
        } catch (Exception e) {
            LOG.log(Level.WARNING, "Some requests were cut off as the server stopped", e);
        }
        connector.close();
    }

    private void serve(String host, int port) throws Exception {
        if (host.isBlank()) {
            throw new IOException("the host is empty");
        }
        connector.setHost(host);
        connector.setPort(port);
        jetty.start();
        tls.ifPresent(this::checkForRenewal);
    }

    /** The files are not read on the scheduler's one thread, where a slow disk would hold up every timeout. */
    private void checkForRenewal(Tls files) {
        Runnable check = () -> {
            files.refresh();
            checkForRenewal(files);
        };
        if (jetty.isRunning()) {
            jetty.getScheduler().schedule(() -> jetty.getThreadPool().execute(check), RENEWAL_CHECK);
        }
    }

    /** Makes a problem document of what Jetty itself refuses, such as a malformed request. */
    private static boolean answerFault(Request request, Response response, Callback done) {
        int status = response.getStatus();
        Reply reply = new Problem(
                        status, status < 500 ? whyUnreadable(request) : "the server cannot take this request now")
                .reply();
        reply.putHead(response);
        response.write(true, ByteBuffer.wrap(reply.body().get(0)), done);
        return true;
    }

    /** For a URL that it cannot decode, Jetty's message is only "Bad Request". The reason is in the exception's cause. */
    private static String whyUnreadable(Request request) {
        String reason = request.getAttribute(ErrorHandler.ERROR_EXCEPTION) instanceof Throwable fault
                        && fault.getCause() != null
                ? rootCause(fault)
                : String.valueOf(request.getAttribute(ErrorHandler.ERROR_MESSAGE));
        if (reason.contains("%") || reason.startsWith("!hex")) {
            return Utf8.BAD_ESCAPE;
        }
        return "the request cannot be read: "
                + switch (reason) {
                    case "Illegal character in path" -> "a path may have no control characters, such as %00";
                    case "Bad URI" -> "the path leads above the root: write a key's slashes as %2F";
                    default -> reason;
                };
    }

    private static String rootCause(Throwable fault) {
        if (fault.getCause() != null) {
            return rootCause(fault.getCause());
        }
        return fault instanceof UnresolvedAddressException
                ? "the host is unknown"
                : requireNonNullElse(fault.getMessage(), fault.toString());
    }
}
