package io.fanstore.host.shell.commands;

import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.store.LocalStorage;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "forget", description = "Drops absent back ends that are gone for good. Their copies stay.")
final class ForgetCommand implements StoreCommand {

    private final LocalStorage storage;
    private final DeployFolder deploy;

    @CommandLine.Mixin
    private final BackendNames backends = new BackendNames();

    ForgetCommand(LocalStorage storage, DeployFolder deploy) {
        this.storage = storage;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws InterruptedException {
        deploy.refresh();
        backends.in(storage).forEach(storage::forget);
        return DONE;
    }
}
