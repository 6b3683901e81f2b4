package io.fanstore.host.config;

import io.fanstore.host.home.Home;
import java.io.IOException;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Loads {@code etc/}, and then registers the {@link ConfigFolder}. Were that a component's own service, it would be on
 * offer before the load, and whoever took it could miss their settings.
 */
@Component(service = {})
@org.osgi.annotation.bundle.Capability(
        namespace = "osgi.service",
        attribute = "objectClass:List<String>=io.fanstore.host.config.ConfigFolder")
public final class ConfigLoader {

    private final BundleContext context;
    private final ConfigFolder folder;
    private final SynchronousBundleListener listener = this::bundleChanged;
    private final ServiceRegistration<ConfigurationListener> receipts;
    private final ServiceRegistration<ConfigFolder> service;

    /** Returns once the files are in force. */
    @Activate
    public ConfigLoader(BundleContext context, @Reference ConfigurationAdmin admin)
            throws IOException, InterruptedException {
        this.context = context;
        Home home = Home.of(context);
        var configAdmin = new ConfigAdminSync(admin);
        folder = new ConfigFolder(
                home,
                new Metatype(context, home.log()),
                new ShippedSettings(context.getProperty(Home.SHIPPED_PROPERTY), home.log()),
                configAdmin);
        receipts = context.registerService(ConfigurationListener.class, configAdmin, null);
        context.addBundleListener(listener);
        folder.open();
        service = context.registerService(ConfigFolder.class, folder, null);
    }

    @Deactivate
    void deactivate() {
        service.unregister();
        context.removeBundleListener(listener);
        folder.close();
        receipts.unregister();
    }

    private void bundleChanged(BundleEvent event) {
        if ((event.getType() & (BundleEvent.INSTALLED | BundleEvent.UPDATED | BundleEvent.UNINSTALLED)) != 0) {
            folder.bundlesChanged();
        }
    }
}
