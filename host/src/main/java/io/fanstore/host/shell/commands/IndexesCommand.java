package io.fanstore.host.shell.commands;

import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.query.IndexStatus;
import io.fanstore.host.query.Indexes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "indexes",
        description = "Shows this host's indexes, and whether they are built.",
        footer = {"", "To ask for one:", "", "  config index people=email,born"})
final class IndexesCommand implements StoreCommand {
    private final Indexes indexes;
    private final ConfigFolder config;

    @Option(names = "--wait", description = "Return only when all are built.")
    private boolean wait;

    @CommandLine.Mixin
    private final Timeout timeout = new Timeout();

    IndexesCommand(Indexes indexes, ConfigFolder config) {
        this.indexes = indexes;
        this.config = config;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        Duration limit = timeout.duration();
        config.refresh();
        if (wait && !indexes.awaitBuilt(limit)) {
            terminal.say("the time ran out: building goes on whenever a host runs, or give a longer --timeout");
        }
        List<IndexStatus> statuses = indexes.statuses();
        if (statuses.isEmpty()) {
            terminal.say("there are no indexes: ask for one as in config index people=email,born");
        } else {
            var table = new Table("COLLECTION", "FIELDS", "STATE", "REASON");
            statuses.forEach(index -> table.add(
                    index.collection(),
                    String.join(",", index.fields()),
                    index.state().name().toLowerCase(Locale.ROOT),
                    index.reason()));
            table.print(terminal);
        }
        List<String> problems = config.problems(Set.of("fanstore.index"));
        problems.forEach(terminal::say);
        boolean allReady = statuses.stream().allMatch(index -> index.state() == IndexStatus.State.READY);
        return problems.isEmpty() && (allReady || !wait) ? DONE : REFUSED;
    }
}
