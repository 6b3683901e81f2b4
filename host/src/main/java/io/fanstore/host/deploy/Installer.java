package io.fanstore.host.deploy;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkListener;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.wiring.FrameworkWiring;

/** Puts jars into the framework and takes them out, without ever waiting on a bundle's own code. */
final class Installer {

    /** A bundle's location is this and its sum, so two versions can be installed while one is tried. */
    private static final String LOCATION = "fanstore:";

    private static final Duration SHUTDOWN_LIMIT = Duration.ofSeconds(2);

    private final BundleContext context;
    private final FrameworkWiring wiring;
    private final DeployContext shared;
    private final Map<Jar, InstalledJar> installed = new ConcurrentHashMap<>();

    Installer(BundleContext context, FrameworkWiring wiring, DeployContext shared) {
        this.context = context;
        this.wiring = wiring;
        this.shared = shared;
    }

    /** Lets a rebuilt jar be installed beside the running one of the same name and version. */
    static CollisionHook collisions(Bundle host) {
        return (operation, installer, candidates) -> {
            if (installer.equals(host)) {
                candidates.removeIf(Installer::isDeployed);
            }
        };
    }

    /** Takes over the deployed bundles that are installed already, as they are when Karaf has restarted. */
    void adopt(PrivateCopies copies) {
        for (Bundle bundle : context.getBundles()) {
            if (isDeployed(bundle)) {
                String sum = bundle.getLocation().substring(LOCATION.length());
                Jar jar = copies.find(sum)
                        .orElseGet(
                                () -> new Jar(sum, bundle.getSymbolicName(), bundle.getVersion(), false, Path.of("")));
                installed.put(jar, new InstalledJar(jar, jar.name(), bundle, shared));
            }
        }
    }

    /** Returns the bundles that did not come from the deploy folder. */
    List<Bundle> others() {
        return Stream.of(context.getBundles())
                .filter(bundle -> !isDeployed(bundle))
                .toList();
    }

    Collection<InstalledJar> all() {
        return installed.values();
    }

    Optional<InstalledJar> find(Jar jar) {
        return Optional.ofNullable(installed.get(jar));
    }

    /** Forgets bundles that somebody else uninstalled. */
    void forgetUninstalled() {
        all().removeIf(one -> one.bundle().getState() == Bundle.UNINSTALLED && !one.isBusy());
    }

    InstalledJar install(Jar jar, String file) throws IOException, BundleException {
        InstalledJar one = installed.get(jar);
        if (one == null) {
            try (InputStream in = Files.newInputStream(jar.copy())) {
                one = new InstalledJar(jar, file, context.installBundle(LOCATION + jar.sum(), in), shared);
            }
            installed.put(jar, one);
        }
        return one;
    }

    /** Resolves a bundle if it can be, and tells whether it is now resolved. */
    boolean resolve(InstalledJar one) {
        return one.bundle().getState() != Bundle.INSTALLED || wiring.resolveBundles(List.of(one.bundle()));
    }

    /** Returns an installed jar and all that use its packages, directly or not. */
    List<InstalledJar> withDependents(InstalledJar one) {
        Collection<Bundle> closure = wiring.getDependencyClosure(List.of(one.bundle()));
        return all().stream().filter(other -> closure.contains(other.bundle())).toList();
    }

    /** How far {@link #retire} has come. */
    enum Removal {
        /** The jar is uninstalled. */
        DONE,
        /** It, or a jar that uses it, has yet to stop. */
        WAITING
    }

    /**
     * Takes a step towards uninstalling a jar. Its dependents are stopped here rather than by the framework's refresh,
     * which would hold up every other bundle if one of them hung.
     */
    Removal retire(InstalledJar one) throws InterruptedException {
        List<InstalledJar> affected = withDependents(one);
        affected.stream().filter(other -> !other.equals(one)).forEach(InstalledJar::stop);
        if (affected.stream().anyMatch(other -> !other.equals(one) && other.isUnderWay())) {
            return Removal.WAITING;
        }
        one.stop();
        if (one.isBusy()) {
            return Removal.WAITING;
        }
        try {
            one.bundle().uninstall();
        } catch (BundleException | IllegalStateException e) {
            shared.log().log(Level.WARNING, "Could not uninstall " + one.jar(), e);
        }
        installed.remove(one.jar());
        if (affected.stream().noneMatch(InstalledJar::isBusy)
                && wiring.getRemovalPendingBundles().contains(one.bundle())) {
            var refreshed = new CountDownLatch(1);
            FrameworkListener listener = event -> refreshed.countDown();
            wiring.refreshBundles(List.of(one.bundle()), listener);
            refreshed.await(shared.limit().get().toNanos(), NANOSECONDS);
        }
        return Removal.DONE;
    }

    /** Stops everything in bounded time, and returns what would not stop. */
    List<InstalledJar> stopAll() throws InterruptedException {
        // The first round ends starts that are under way, the second stops those, and the third follows interrupts.
        for (int round = 0; round < 3; round++) {
            all().forEach(InstalledJar::stop);
            long deadline = System.nanoTime() + SHUTDOWN_LIMIT.toNanos() / (round + 1);
            for (InstalledJar one : all()) {
                one.join(deadline);
            }
            all().forEach(InstalledJar::interrupt);
        }
        return all().stream().filter(InstalledJar::isBusy).toList();
    }

    private static boolean isDeployed(Bundle bundle) {
        return bundle.getLocation().startsWith(LOCATION);
    }
}
