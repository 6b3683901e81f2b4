package io.fanstore.host.deploy;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.Deployments;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.Watch;
import io.fanstore.host.follow.AbsenceCauses;
import io.fanstore.host.home.Durable;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The deploy folder, as a service. */
@Component(
        service = {DeployFolder.class, Deployments.class, AbsenceCauses.class},
        immediate = true,
        configurationPid = "fanstore.deploy")
@Designate(ocd = DeployFolder.Settings.class)
public final class DeployFolder implements Deployments, AbsenceCauses {

    /** The settings in {@code etc/fanstore.deploy.cfg}. */
    @ObjectClassDefinition(name = "Fanstore deploy folder")
    public @interface Settings {
        @AttributeDefinition(description = "Seconds that a bundle may take to start or stop", min = "1", max = "3600")
        int timeout() default 10;
    }

    private final BundleContext context;
    private final Bundle framework;
    private final Home home;
    private final ConfigFolder config;
    private final Shipped shipped;
    private final Watch watch;
    private final DeployContext shared;
    private final Installer installer;
    private final ServiceRegistration<CollisionHook> collisions;
    private final SynchronousBundleListener listener = this::bundleChanged;
    private final Map<String, BundleStatus> logged = new HashMap<>();
    private final AtomicReference<@Nullable NameConflicts> nameConflicts = new AtomicReference<>();
    private volatile Duration limit;
    private volatile @Nullable Deployer deployer;
    private volatile @Nullable String unreadable;

    /** Starts watching, and returns at once. */
    @Activate
    public DeployFolder(
            BundleContext context,
            Settings settings,
            @Reference ConfigFolder config,
            @Reference ServiceComponentRuntime components) {
        this.context = context;
        this.config = config;
        framework = context.getBundle(Constants.SYSTEM_BUNDLE_ID);
        home = Home.of(context);
        limit = Duration.ofSeconds(settings.timeout());
        shipped = new Shipped(context.getProperty(Home.SHIPPED_PROPERTY), home.deploy());
        watch = new Watch("fanstore-deploy", List.of(home.deploy(), home.etc()), this::pass, home.log());
        FrameworkWiring wiring = framework.adapt(FrameworkWiring.class);
        shared = new DeployContext(
                new Components(context, components),
                new Requirements(wiring),
                () -> Optional.ofNullable(nameConflicts.get()),
                () -> limit,
                new AtomicLong(),
                watch::wake,
                home.log());
        installer = new Installer(context, wiring, shared);
        collisions = context.registerService(CollisionHook.class, Installer.collisions(context.getBundle()), null);
        context.addBundleListener(listener);
        watch.start();
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void bindNameConflicts(NameConflicts service) {
        nameConflicts.set(service);
        watch.wake();
    }

    void unbindNameConflicts(NameConflicts service) {
        nameConflicts.compareAndSet(service, null);
    }

    @Modified
    void modified(Settings settings) {
        limit = Duration.ofSeconds(settings.timeout());
    }

    /** Leaves the bundles running, for the next instance to take over. */
    @Deactivate
    void deactivate() {
        context.removeBundleListener(listener);
        watch.close();
        collisions.unregister();
    }

    @Override
    public List<BundleStatus> bundles() {
        return report().statuses(config::problems);
    }

    @Override
    public Optional<Cause> causeOf(String name, String type) {
        return new MissingBackends(report(), home).causeOf(name, type);
    }

    /** Waits, for a bounded time, until what was in the folder at the start has been started or diagnosed. */
    public void awaitFirstPass() throws InterruptedException {
        watch.awaitFirstPass(patience());
    }

    /** Waits, for a bounded time, until what is now in the deploy folder and {@code etc/} has been dealt with. */
    public void refresh() throws InterruptedException {
        config.refresh();
        watch.refresh(patience());
    }

    /** Says why the folder is not being followed, if it is not. What runs then goes on running. */
    public Optional<String> problem() {
        return Optional.ofNullable(unreadable);
    }

    /** Returns the names of the jars that come with Fanstore, such as {@code yaml}. */
    public List<String> shippedNames() {
        return shipped.names();
    }

    /** Finds a jar that comes with Fanstore. */
    public Optional<Path> shipped(String name) {
        return shipped.find(name);
    }

    /** Puts a jar into the folder in one step, and returns what became of it. */
    public BundleStatus add(String file, InputStream content) throws IOException, InterruptedException {
        if (!Path.of(file).endsWith(file) || Path.of(file).getParent() != null || Listing.isPassedOver(file)) {
            throw new IOException(file + " is a name that the deploy folder passes over: rename the file");
        }
        Durable.replace(home.deploy().resolve(file), content);
        refresh();
        return bundles().stream()
                .filter(status -> status.file().equals(file))
                .findFirst()
                .orElseThrow(() -> new IOException(problem()
                        .orElse(file + " is in the deploy folder and has not been dealt with: run `bundles`")));
    }

    /**
     * Takes files out of the folder, and returns their names once their bundles have stopped.
     *
     * @param name a file's name, or else a short name such as {@code xml} or a symbolic name, for all of its versions
     */
    public List<String> remove(String name) throws IOException, InterruptedException {
        refresh();
        Report report = report();
        List<String> all = report.files().stream().map(DeployFile::file).toList();
        var chosen = new TreeSet<String>();
        if (all.contains(name)) {
            chosen.add(name);
        } else {
            all.stream().filter(file -> Shipped.shortName(file).equals(name)).forEach(chosen::add);
            chosen.addAll(report.filesOf(name));
            report.files().stream()
                    .filter(file -> chosen.contains(file.file()))
                    .flatMap(
                            file -> file instanceof DeployFile.Usable usable ? Stream.of(usable.jar()) : Stream.empty())
                    .toList()
                    .forEach(jar -> chosen.addAll(report.filesOf(jar.name())));
        }
        for (String file : chosen) {
            Files.deleteIfExists(home.deploy().resolve(file));
        }
        refresh();
        return List.copyOf(chosen);
    }

    private Report report() {
        Deployer present = deployer;
        return present == null ? Report.EMPTY : present.report();
    }

    /** Long enough for the worst upgrade: the old version hangs in stop, and the new one in start. */
    private Duration patience() {
        return limit.multipliedBy(2).plusSeconds(10);
    }

    private boolean pass(boolean prompted) throws IOException, InterruptedException {
        if (framework.getState() != Bundle.ACTIVE) {
            // Until the framework is active it queues each start for a thread of its own, which a bundle could hang.
            return false;
        }
        try {
            Deployer present = deployer;
            if (present == null) {
                present = new Deployer(home, shipped, installer, shared, config);
                deployer = present;
            }
            Report before = present.report();
            boolean settled = present.pass(prompted);
            unreadable = null;
            if (settled && !present.report().equals(before)) {
                logChanges();
            }
            return settled;
        } catch (IOException e) {
            unreadable = "cannot use " + home.deploy() + " (" + Listing.explain(e)
                    + "): make it a folder that Fanstore can read";
            throw e;
        }
    }

    private void logChanges() {
        var gone = new HashSet<>(logged.keySet());
        for (BundleStatus status : bundles()) {
            gone.remove(status.file());
            if (!status.equals(logged.put(status.file(), status))) {
                home.log().log(Level.INFO, line(status));
            }
        }
        gone.forEach(file -> home.log().log(Level.INFO, file + " was taken out of the deploy folder."));
        logged.keySet().removeAll(gone);
    }

    private static String line(BundleStatus status) {
        String active = status.file() + " " + status.version() + " is active";
        return status.state() != BundleStatus.State.ACTIVE
                ? status.reason()
                : status.reason().isEmpty() ? active : active + "; " + status.reason();
    }

    private void bundleChanged(BundleEvent event) {
        if (event.getType() == BundleEvent.STOPPING && event.getBundle().equals(framework)) {
            frameworkStopping();
        } else {
            watch.wake();
        }
    }

    /**
     * The framework stops bundles one by one, with no time limit, and the host after those it deployed. So they are
     * stopped here first, and if one hangs the host stops itself, which closes the journal.
     */
    private void frameworkStopping() {
        watch.close();
        Deployer present = deployer;
        try {
            List<InstalledJar> hung = present == null ? List.of() : present.shutDown();
            if (!hung.isEmpty()) {
                hung.forEach(one -> home.log().log(Level.WARNING, one.file() + " does not stop; going on without it"));
                context.getBundle().stop(Bundle.STOP_TRANSIENT);
            }
        } catch (BundleException e) {
            home.log().log(Level.WARNING, "Could not stop the host ahead of the framework", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
