package io.fanstore.host.backends;

import io.fanstore.api.Storage;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.Objections;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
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
@Component(
        immediate = true,
        configurationPid = "fanstore.host",
        service = {StoreComponent.class, Objections.class})
@Designate(ocd = StoreComponent.Settings.class)
public final class StoreComponent implements Objections {

    @ObjectClassDefinition(name = "Fanstore host")
    @interface Settings {
        @AttributeDefinition(required = false, description = "Whether a new back end is used without being asked for")
        boolean auto$_$use() default true;
    }

    private final BundleContext context;
    private final Journal journal;
    private final Backends backends;
    private final LocalStorage storage;
    private final CopyTools tools;
    private final List<ServiceRegistration<?>> services;
    private final Map<ServiceReference<Connection>, Backend> bound = new ConcurrentHashMap<>();

    /** Waiting for the configuration puts {@code auto-use} in force before any back end is seen. */
    @Activate
    public StoreComponent(BundleContext context, Settings settings, @Reference ConfigFolder loaded) {
        Home home = Home.of(context);
        this.context = context;
        this.journal = new SqliteJournal(home.journal());
        this.backends = new Backends(journal, Limits.DEFAULT, home.log());
        this.storage = new LocalStorage(backends, home.data());
        this.tools = new CopyTools(backends, home.aside());
        this.services = new ArrayList<>();
        backends.autoUse(settings.auto$_$use());
    }

    /** Runs once the back ends that are already there have been bound, so no write gets ahead of their say. */
    @Activate
    void publish() {
        services.add(context.registerService(Storage.class, storage, null));
        services.add(context.registerService(Copies.class, tools, null));
    }

    @Modified
    void configure(Settings settings) {
        backends.autoUse(settings.auto$_$use());
    }

    @Deactivate
    void deactivate() {
        try (journal;
                backends) {
            services.forEach(ServiceRegistration::unregister);
        }
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            unbind = "unbind",
            updated = "rebind")
    void bind(ServiceReference<Connection> reference, Connection connection, Map<String, Object> properties) {
        Backend backend = describe(connection, properties);
        bound.put(reference, backend);
        backends.attach(backend);
    }

    void rebind(ServiceReference<Connection> reference, Connection connection, Map<String, Object> properties) {
        if (!describe(connection, properties).equals(bound.get(reference))) {
            unbind(reference);
            bind(reference, connection, properties);
        }
    }

    void unbind(ServiceReference<Connection> reference) {
        Backend backend = bound.remove(reference);
        if (backend != null) {
            backends.detach(backend);
        }
    }

    public LocalStorage storage() {
        return storage;
    }

    public CopyTools tools() {
        return tools;
    }

    @Override
    public Optional<String> against(Bundle bundle) {
        return bound.entrySet().stream()
                .filter(entry -> bundle.equals(entry.getKey().getBundle()) && backends.isStandingBy(entry.getValue()))
                .map(entry -> "the back-end name " + entry.getValue().name()
                        + " is already taken: remove the other back end, or give this one a name of its own")
                .findFirst();
    }

    private Backend describe(Connection connection, Map<String, Object> properties) {
        return Backend.of(
                BackendSettings.of(properties, context::getProperty),
                properties.get(ConfigFolder.HELD_BACK) instanceof String reason ? new HeldBack(reason) : connection);
    }
}
