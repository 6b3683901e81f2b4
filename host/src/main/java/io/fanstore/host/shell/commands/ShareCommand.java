package io.fanstore.host.shell.commands;

import io.fanstore.host.cluster.Sharing;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "share", description = "Moves the journal into PostgreSQL, so that other hosts can join.")
final class ShareCommand implements StoreCommand {
    private final Sharing sharing;

    @CommandLine.Mixin
    private final JournalAddress address = new JournalAddress();

    ShareCommand(Sharing sharing) {
        this.sharing = sharing;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        terminal.println("the journal is now " + sharing.share(address.settings(), terminal.counter("moving")));
        return DONE;
    }
}
