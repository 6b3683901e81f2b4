package io.fanstore.embedded;

import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Deployments;
import io.fanstore.launcher.Host;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A Fanstore host that runs inside an application.
 *
 * <pre>{@code
 * try (var host = Fanstore.start(Path.of("store"))) {
 *     host.storage().put("people", "ada", Document.parse("{\"name\":\"Ada\"}"));
 * }
 * }</pre>
 *
 * <p>It is the host that {@code bin/fanstore serve} runs, without Felix's shell: the deploy folder and {@code etc/} are
 * live, and commands given to {@code bin/fanstore} on the same home reach it. It leaves the standard streams alone,
 * logs only to its home, and never exits the JVM. Several can be open at once, each on a home of its own.
 */
public final class Fanstore implements AutoCloseable {

    private final Host host;
    private final Storage storage;

    private Fanstore(Host host, Storage storage) {
        this.host = host;
        this.storage = storage;
    }

    /**
     * Starts a host, and returns once it is running.
     *
     * <p>The host also starts if its journal is lost or damaged, so that an operator can run {@code fanstore restore}
     * while the application is up. Until then {@link Storage#fault} says what is wrong, and reads and writes throw a
     * {@link StorageException}. An application that should not run in that state can check {@link Storage#fault} and
     * close the host, because {@code restore} works on a stopped home too.
     *
     * @param home created if need be, for its owner only and with the text and XML back ends
     * @throws IOException if the home cannot be written, belongs to another user, or is in use by another host
     */
    public static Fanstore start(Path home) throws IOException {
        Host host;
        try {
            host = Host.embed(home, UnpackedBundles::unpack);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while starting the host on " + home);
        }
        Optional<Storage> storage = host.service(Storage.class);
        if (storage.isEmpty()) {
            host.close();
            throw new IOException("the host did not start: see " + home.resolve("log"));
        }
        return new Fanstore(host, storage.get());
    }

    /** Returns the store, which any thread may use until {@link #close}. */
    public Storage storage() {
        return storage;
    }

    /**
     * Returns the service that writes backups, which any thread may use until {@link #close}.
     *
     * @throws StorageException if the host has been closed
     */
    public Backups backups() {
        return service(Backups.class);
    }

    /**
     * Returns the service that verifies and repairs copies, which any thread may use until {@link #close}.
     *
     * @throws StorageException if the host has been closed
     */
    public Copies copies() {
        return service(Copies.class);
    }

    /**
     * Returns the service that lists the deploy folder, which any thread may use until {@link #close}.
     *
     * @throws StorageException if the host has been closed
     */
    public Deployments deployments() {
        return service(Deployments.class);
    }

    /**
     * Gives the back ends a few seconds to catch up, then stops the host and its threads. What a back end still lacks
     * it gets at the next start; to wait for longer, call {@link Storage#sync} first. Closing again does nothing.
     */
    @Override
    public void close() {
        host.close();
    }

    private <T> T service(Class<T> type) {
        return host.service(type).orElseThrow(() -> new StorageException("the store is closed"));
    }
}
