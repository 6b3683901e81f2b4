package io.fanstore.http;

import io.fanstore.api.backend.BackendSettings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/**
 * The certificate that the server shows, kept up to date with its two files.
 *
 * <p>A renewal changes the files one after the other, or swaps a link somewhere on the way to them. So {@link #refresh}
 * goes by their text alone, and keeps the certificate that it has until they hold a pair that can take its place.
 */
final class Tls {
    private static final System.Logger LOG = System.getLogger(HomeLog.NAME);
    private static final String CERTIFICATE = "certificate";
    private static final String PRIVATE_KEY = "private-key";

    /** The host gives this setting alone if it has refused the file, and nothing may stand in. It reports the fault itself. */
    private static final String HELD_BACK = "fanstore.held-back";

    private final Path chainPath;
    private final Path keyPath;
    private final InstantSource clock;
    private final SslContextFactory.Server factory = new SslContextFactory.Server();
    private volatile ServerCertificate inUse;
    private volatile Optional<String> renewalFault = Optional.empty();
    private List<String> lastWarnings = List.of();
    private List<String> loggedWarnings = List.of();

    /** Reads the files, or throws an exception whose message tells an operator what is wrong with them. */
    Tls(Path chainPath, Path keyPath, InstantSource clock) throws IOException {
        this.chainPath = chainPath;
        this.keyPath = keyPath;
        this.clock = clock;
        inUse = ServerCertificate.of(PemFile.read(CERTIFICATE, chainPath), PemFile.read(PRIVATE_KEY, keyPath));
        factory.setSslContext(inUse.context());
    }

    /** Returns nothing only if neither setting is there. One that is empty, as from an empty variable, is a fault. */
    static Optional<Tls> of(Map<String, ?> settings, Path home) throws IOException {
        if (settings.containsKey(HELD_BACK)) {
            throw new IOException("it does not listen while its settings have a fault");
        }
        if (!settings.containsKey(CERTIFICATE) && !settings.containsKey(PRIVATE_KEY)) {
            return Optional.empty();
        }
        Path chain = path(settings, CERTIFICATE, home);
        Path key = path(settings, PRIVATE_KEY, home);
        try {
            return Optional.of(new Tls(chain, key, InstantSource.system()));
        } catch (IOException e) {
            throw new IOException(e.getMessage() + "; once the file is mended, remove and add http");
        }
    }

    SslContextFactory.Server factory() {
        return factory;
    }

    ServerCertificate inUse() {
        return inUse;
    }

    /** Returns what an operator should know: why the files were not taken up, and whether the certificate has expired. */
    List<String> warnings() {
        return Stream.concat(
                        renewalFault.map(fault -> "the earlier certificate stays in use, because " + fault).stream(),
                        inUse
                                .whyInvalidAt(clock.instant())
                                .map(why -> "clients will refuse to connect: " + why)
                                .stream())
                .toList();
    }

    /** Takes up the files if they have changed. Connections that are open keep the certificate that they began with. */
    synchronized void refresh() {
        try {
            PemFile chain = PemFile.read(CERTIFICATE, chainPath);
            PemFile key = PemFile.read(PRIVATE_KEY, keyPath);
            if (!inUse.isFrom(chain, key)) {
                takeUp(ServerCertificate.of(chain, key));
            }
            renewalFault = Optional.empty();
        } catch (Exception e) {
            renewalFault = Optional.of(e instanceof IOException ? String.valueOf(e.getMessage()) : e.toString());
        }
        logLastingWarnings();
    }

    private void takeUp(ServerCertificate renewed) throws Exception {
        Optional<String> invalid = renewed.whyInvalidAt(clock.instant());
        if (invalid.isPresent() && inUse.whyInvalidAt(clock.instant()).isEmpty()) {
            throw new IOException(invalid.get());
        }
        factory.reload(same -> same.setSslContext(renewed.context()));
        inUse = renewed;
        LOG.log(Level.INFO, "Took up the certificate in " + chainPath + ", which expires at " + renewed.expiry());
    }

    /** Logs a warning once, and only if it is seen twice in a row: the files disagree for a moment in any renewal. */
    private void logLastingWarnings() {
        List<String> warnings = warnings();
        if (warnings.equals(lastWarnings) && !warnings.equals(loggedWarnings)) {
            warnings.forEach(warning -> LOG.log(Level.WARNING, warning));
            loggedWarnings = warnings;
        }
        lastWarnings = warnings;
    }

    private static Path path(Map<String, ?> settings, String name, Path home) throws IOException {
        Object value = settings.get(name);
        String text = value == null ? "" : value.toString().strip();
        if (text.isEmpty()) {
            throw new IOException("TLS needs both certificate and private-key in etc/fanstore.http.cfg, and " + name
                    + (value == null ? " is missing" : " is empty") + ": set both, or take both out for plain HTTP");
        }
        if (text.contains("-----")) {
            throw new IOException(name + " in etc/fanstore.http.cfg must be the path of a PEM file, and not its text");
        }
        try {
            // The back ends' rule for a folder: from the home, or after ~/ from the user's own.
            return BackendSettings.of(Map.of("directory", text), property -> home.toString())
                    .directory();
        } catch (InvalidPathException e) {
            throw new IOException(name + " in etc/fanstore.http.cfg is not a path: " + e.getReason());
        }
    }
}
