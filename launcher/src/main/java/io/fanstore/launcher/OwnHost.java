package io.fanstore.launcher;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** A host that has this process to itself, and so may take over its logging and its signals. */
final class OwnHost {

    private final Host.Kind kind;
    private final Runnable cancel;
    private final CompletableFuture<Host> host = new CompletableFuture<>();
    private final Thread onSignal = new Thread(this::stopForSignal, "fanstore-shutdown");

    private OwnHost(Host.Kind kind, Runnable cancel) {
        this.kind = kind;
        this.cancel = cancel;
    }

    /** Starts the host. On a signal, {@code cancel} ends this process's own command, and then the host stops. */
    static OwnHost start(HomeFolder home, HomeLock lock, Host.Kind kind, Runnable cancel)
            throws IOException, InterruptedException {
        System.setProperty("java.util.logging.manager", LogFile.KeptOpen.class.getName());
        Server.daemon("warm-up", new JdkWarmUp()).start();
        var own = new OwnHost(kind, cancel);
        Runtime.getRuntime().addShutdownHook(own.onSignal);
        try {
            own.host.complete(Host.start(home, lock, cache -> Distribution.ofThisProgram(), kind));
            return own;
        } finally {
            own.host.cancel(false);
        }
    }

    Host host() {
        return host.join();
    }

    /** Lets other callers' commands end and the back ends catch up, and stops. */
    void finish() {
        host().finish();
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException signalled) {
            // The hook is running, and ends the process.
        }
    }

    private void stopForSignal() {
        cancel.run();
        try {
            host().close();
        } catch (CancellationException neverStarted) {
            return;
        }
        // A signal is the normal way to stop a service, so exit with 0. The JVM would exit with 128 plus its number.
        if (kind == Host.Kind.SERVICE) {
            Runtime.getRuntime().halt(0);
        }
    }
}
