package io.fanstore.http;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** Chooses the host in the status page's link. Over TLS, a browser accepts only one that the certificate names. */
final class LinkHost {
    private LinkHost() {}

    /** Returns the address at which this machine reaches a server that listens on some address. */
    static String plain(InetAddress bound) {
        String address = local(bound).getHostAddress();
        return address.contains(":") ? "[" + address + "]" : address;
    }

    /**
     * Returns a name or an address of the certificate that should lead to the server, or else the plain address.
     *
     * @param configured the setting {@code host}
     */
    static String certified(String configured, InetAddress bound, List<String> names, List<String> addresses) {
        if (names.stream().anyMatch(configured::equalsIgnoreCase)) {
            return configured;
        }
        if (addresses.contains(local(bound).getHostAddress())) {
            return plain(bound);
        }
        if (local(bound).equals(InetAddress.getLoopbackAddress()) && names.contains("localhost")) {
            return "localhost";
        }
        Optional<String> publicName = names.stream()
                .filter(name -> name.matches("[A-Za-z0-9.-]+") && !name.equals("localhost"))
                .findFirst();
        return publicName.filter(name -> !bound.isLoopbackAddress()).orElse(plain(bound));
    }

    private static InetAddress local(InetAddress bound) {
        return bound.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bound;
    }
}
