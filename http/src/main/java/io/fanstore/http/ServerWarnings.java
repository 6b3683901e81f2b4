package io.fanstore.http;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** What an operator should know about how the server listens. The status page and {@code link} show it. */
final class ServerWarnings {
    private final Optional<Tls> tls;
    private volatile List<String> ofAddress = List.of();

    ServerWarnings(Optional<Tls> tls) {
        this.tls = tls;
    }

    /** Takes note of the address that the server has bound, and returns the warning for it, if there is one. */
    List<String> listeningOn(InetAddress bound) {
        if (tls.isEmpty() && !bound.isLoopbackAddress()) {
            ofAddress = List.of("listening on " + (bound.isAnyLocalAddress() ? "all addresses" : bound.getHostAddress())
                    + " without TLS, so tokens and records can be read on the network:"
                    + " set certificate and private-key in etc/fanstore.http.cfg");
        }
        return ofAddress;
    }

    List<String> current() {
        return tls.map(Tls::warnings).orElse(ofAddress);
    }
}
