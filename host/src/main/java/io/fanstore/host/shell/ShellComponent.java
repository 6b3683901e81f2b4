package io.fanstore.host.shell;

import io.fanstore.api.admin.Tokens;
import io.fanstore.console.Caller;
import io.fanstore.console.Console;
import io.fanstore.host.cluster.HostList;
import io.fanstore.host.cluster.Sharing;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.copies.LocalBackups;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.shell.commands.Commands;
import io.fanstore.host.shell.commands.Completion;
import io.fanstore.host.store.LocalStorage;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleListener;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers the commands to the launcher, and to Gogo if the framework has it. */
@Component(immediate = true, service = Console.class)
public final class ShellComponent implements Console {

    private final BundleContext context;
    private final LocalStorage storage;
    private final DeployFolder deploy;
    private final ConfigFolder config;
    private final Commands commands;
    private final BundleListener listener = event -> joinGogo();
    private List<ServiceRegistration<?>> functions = List.of();
    private boolean active = true;
    private volatile boolean hasGogo;

    @Activate
    public ShellComponent(
            BundleContext context,
            @Reference LocalStorage storage,
            @Reference LocalCopies copies,
            @Reference LocalBackups backups,
            @Reference HostList hosts,
            @Reference Sharing sharing,
            @Reference Tokens tokens,
            @Reference DeployFolder deploy,
            @Reference ConfigFolder config) {
        this.context = context;
        this.storage = storage;
        this.deploy = deploy;
        this.config = config;
        this.commands = new Commands(storage, copies, backups, hosts, sharing, tokens, deploy, config, context);
        context.addBundleListener(listener);
        joinGogo();
    }

    @Deactivate
    synchronized void deactivate() {
        active = false;
        context.removeBundleListener(listener);
        functions.forEach(ServiceRegistration::unregister);
    }

    @Override
    public Optional<String> awaitReady() throws InterruptedException {
        deploy.awaitFirstPass();
        return storage.fault();
    }

    @Override
    public void settle(Duration timeout) {
        storage.settle(timeout);
    }

    @Override
    public Session open(Caller caller) {
        var completion = new Completion(commands, storage, deploy, config, caller);
        return new ShellSession(
                commands, completion, caller, () -> hasGogo ? Gogo.open(context, commands, caller) : Optional.empty());
    }

    /** Gogo may come after the host, as it can the first time that Karaf starts. */
    private void joinGogo() {
        if (!hasGogo && canLoadGogo()) {
            register();
        }
    }

    private synchronized void register() {
        if (active && !hasGogo) {
            functions = GogoCommand.registerAll(context, commands);
            hasGogo = true;
        }
    }

    /** The import of Gogo's packages is dynamic. */
    private static boolean canLoadGogo() {
        try {
            Class.forName("org.apache.felix.service.command.Function");
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }
}
