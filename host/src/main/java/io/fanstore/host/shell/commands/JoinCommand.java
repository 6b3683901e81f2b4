package io.fanstore.host.shell.commands;

import io.fanstore.host.cluster.Sharing;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "join", description = "Makes a new home a host of a store whose journal is in PostgreSQL.")
final class JoinCommand implements StoreCommand {
    private final Sharing sharing;

    @CommandLine.Mixin
    private final JournalAddress address = new JournalAddress();

    JoinCommand(Sharing sharing) {
        this.sharing = sharing;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        terminal.println("joined the store in " + sharing.join(address.settings()));
        return DONE;
    }
}
