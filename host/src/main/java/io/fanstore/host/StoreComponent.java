package io.fanstore.host;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Storage;
import io.fanstore.api.admin.Backups;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Drops;
import io.fanstore.api.admin.Hosts;
import io.fanstore.api.admin.Tokens;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.cluster.AllBackends;
import io.fanstore.host.cluster.BackendRouter;
import io.fanstore.host.cluster.CopySettings;
import io.fanstore.host.cluster.HostList;
import io.fanstore.host.cluster.JournalSettings;
import io.fanstore.host.cluster.MovableJournal;
import io.fanstore.host.cluster.Sharing;
import io.fanstore.host.cluster.ThisHost;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.copies.LocalBackups;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.copies.LocalDrops;
import io.fanstore.host.deploy.NameConflicts;
import io.fanstore.host.follow.AbsenceCauses;
import io.fanstore.host.follow.Backend;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Limits;
import io.fanstore.host.home.Home;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.store.StoreGate;
import io.fanstore.host.support.PaceSettings;
import io.fanstore.host.tokens.TokenFile;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The store as a component: opens the journal, follows every {@link Connection}, and registers the services. */
@Component(immediate = true, configurationPid = "fanstore.host", service = NameConflicts.class)
@Designate(ocd = StoreComponent.Settings.class)
public final class StoreComponent implements NameConflicts {

    @ObjectClassDefinition(name = "Fanstore host")
    @interface Settings {
        @AttributeDefinition(required = false, description = "Whether a new back end is used without being asked for")
        boolean auto$_$use() default true;

        @AttributeDefinition(
                required = false,
                max = "64",
                description = "What other hosts call this one; by default a name made once")
        String name() default "";
    }

    private record Bound(Backend backend, Optional<CopySettings> shared) {}

    private final BundleContext context;
    private final ThisHost host;
    private final MovableJournal journal;
    private final StoreGate gate;
    private final Followers followers;
    private final BackendRouter router;
    private final HostList hosts;
    private final Sharing sharing;
    private final LocalStorage storage;
    private final LocalCopies copies;
    private final LocalBackups backups;
    private final Drops drops;
    private final Tokens tokens;
    private final List<ServiceRegistration<?>> services;
    private final Map<ServiceReference<Connection>, Bound> bound = new ConcurrentHashMap<>();

    /** Waiting for the configuration puts {@code auto-use} in force before any back end is seen. */
    @Activate
    public StoreComponent(BundleContext context, Settings settings, @Reference ConfigFolder config) {
        Home home = Home.of(context);
        this.context = context;
        this.host = new ThisHost(home, context.getBundle().getVersion().toString());
        host.rename(settings.name());
        var journalSettings = new JournalSettings(config, home);
        this.journal = new MovableJournal(home, journalSettings, host);
        this.gate = new StoreGate(journal, home, home.log());
        this.followers = new Followers(journal, gate, home, Limits.DEFAULT, home.log());
        followers.autoUse(settings.auto$_$use());
        Bundle framework = context.getBundle(Constants.SYSTEM_BUNDLE_ID);
        this.router = new BackendRouter(
                journal, host, followers, gate, () -> framework.getState() == Bundle.STOPPING, home.log());
        var backends = new AllBackends(followers, router);
        this.storage = new LocalStorage(journal, gate, followers, backends, home);
        this.copies = new LocalCopies(journal, journal, gate, storage, followers, backends, home);
        this.backups = new LocalBackups(journal, storage, followers, home);
        this.drops = new LocalDrops(storage, home);
        this.tokens = new TokenFile(home);
        this.hosts = new HostList(host, journal, followers, router);
        this.sharing = new Sharing(journal, journalSettings, host, gate, storage, followers, backends);
        this.services = new ArrayList<>();
    }

    /** Runs once the back ends that are already there have been bound, so that no write or wait overlooks them. */
    @Activate
    void publish() {
        services.add(context.registerService(Sharing.class, sharing, null));
        services.add(context.registerService(Drops.class, drops, null));
        services.add(context.registerService(Tokens.class, tokens, null));
        register(hosts, Hosts.class, HostList.class);
        register(backups, Backups.class, LocalBackups.class);
        register(storage, Storage.class, LocalStorage.class);
        register(copies, Copies.class, LocalCopies.class);
    }

    /** The second name, which is not exported, is for the shell. */
    private <T> void register(T service, Class<? super T> api, Class<T> own) {
        services.add(context.registerService(api, service, null));
        services.add(context.registerService(own, service, null));
    }

    @Modified
    void configure(Settings settings) {
        host.rename(settings.name());
        followers.autoUse(settings.auto$_$use());
    }

    @Deactivate
    void deactivate() {
        try (journal;
                gate;
                followers;
                router) {
            services.forEach(ServiceRegistration::unregister);
        }
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            unbind = "unbind",
            updated = "rebind")
    void bind(ServiceReference<Connection> reference, Connection connection, Map<String, Object> properties) {
        Bound arrived = describe(connection, properties);
        bound.put(reference, arrived);
        router.attach(arrived.backend(), arrived.shared());
    }

    void rebind(ServiceReference<Connection> reference, Connection connection, Map<String, Object> properties) {
        Bound changed = describe(connection, properties);
        Bound before = requireNonNull(bound.get(reference));
        if (!changed.equals(before)) {
            bound.put(reference, changed);
            router.replace(before.backend(), changed.backend(), changed.shared());
        }
    }

    void unbind(ServiceReference<Connection> reference) {
        Bound gone = bound.remove(reference);
        if (gone != null) {
            router.detach(gone.backend());
        }
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void bindAbsenceCauses(AbsenceCauses causes) {
        followers.explainAbsencesBy(causes);
    }

    void unbindAbsenceCauses(AbsenceCauses causes) {
        followers.explainAbsencesBy((name, type) -> Optional.empty());
    }

    @Override
    public Optional<String> conflictOf(Bundle bundle) {
        return bound.entrySet().stream()
                .filter(entry -> bundle.equals(entry.getKey().getBundle())
                        && router.isStandingBy(entry.getValue().backend()))
                .map(entry -> "the back-end name " + entry.getValue().backend().name()
                        + " is already taken: remove the other back end, or give this one a name of its own")
                .findFirst();
    }

    private Bound describe(Connection connection, Map<String, Object> properties) {
        var settings = BackendSettings.of(properties, context::getProperty);
        // The etc folder refuses a bad value, but one may also come from a bundle or from Configuration Admin.
        var pace = PaceSettings.of(
                properties,
                fault -> Home.of(context)
                        .log()
                        .log(Level.WARNING, settings.name() + ": " + fault + " (the default is in force)"));
        var backend = Backend.of(
                        settings,
                        properties.get(ConfigFolder.HELD_BACK) instanceof String reason
                                ? new FailingConnection(reason)
                                : connection)
                .pacedBy(pace);
        return new Bound(backend, CopySettings.of(backend, properties));
    }
}
