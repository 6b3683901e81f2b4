package io.fanstore.host.shell.commands;

import io.fanstore.api.Storage;
import io.fanstore.host.deploy.DeployFolder;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "sync", description = "Waits until every back end in use has all earlier writes.")
final class SyncCommand implements StoreCommand {

    private final Storage storage;
    private final DeployFolder deploy;

    @CommandLine.Mixin
    private final Timeout timeout = new Timeout();

    SyncCommand(Storage storage, DeployFolder deploy) {
        this.storage = storage;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws InterruptedException {
        Duration limit = timeout.duration();
        deploy.refresh();
        storage.sync(limit);
        WaitOption.mentionAbsent(storage, terminal);
        return DONE;
    }
}
