package io.fanstore.e2e.probe;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/**
 * The code of the bundles that tests build, as an activator or a component. It writes what happens to it in the home's
 * {@code events} file, and misbehaves as its manifest's {@code Fault} header or its settings say.
 */
public final class Probe implements BundleActivator, Runnable {

    private Map<String, Object> settings = Map.of();

    @Override
    public void start(BundleContext context) throws IOException {
        enter(context, "start");
    }

    @Override
    public void stop(BundleContext context) throws IOException {
        enter(context, "stop");
    }

    /** Activates it as a component. */
    public void activate(BundleContext context, Map<String, Object> settings) throws IOException {
        this.settings = settings;
        if (settings.containsKey("refuse")) {
            throw new IOException("refused with " + settings.get("refuse"));
        }
        if (Probe.class.getResource("/shared/broken") != null) {
            throw new IOException("the library is broken");
        }
        enter(context, "activate");
    }

    /** Deactivates it as a component. */
    public void deactivate(BundleContext context) throws IOException {
        enter(context, "deactivate");
    }

    @Override
    public void run() {
        // As a shell command it prints, where most of Felix's own return their text.
        settings.forEach((name, value) -> System.out.println(name + " = " + value));
    }

    private static void enter(BundleContext context, String step) throws IOException {
        Bundle bundle = context.getBundle();
        Path home = Path.of(context.getProperty("fanstore.home"));
        String event = bundle.getSymbolicName() + " " + step + " " + bundle.getVersion() + "\n";
        Files.writeString(home.resolve("events"), event, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        String fault = String.valueOf(bundle.getHeaders().get("Fault"));
        if (fault.startsWith(step + " throws")) {
            throw new IOException("no licence key" + fault.substring((step + " throws").length()));
        }
        // Deaf to interrupts, like a call that is stuck in a socket.
        while (fault.equals(step + " hangs") && !Files.exists(home.resolve("release")) && Files.exists(home)) {
            Thread.interrupted();
            LockSupport.parkNanos(MILLISECONDS.toNanos(20));
        }
    }
}
