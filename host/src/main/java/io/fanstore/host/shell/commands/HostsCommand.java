package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.HostStatus;
import io.fanstore.host.cluster.HostList;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "hosts", description = "Shows the hosts that serve this store.")
final class HostsCommand implements StoreCommand {
    private final HostList hosts;

    @Option(names = "--json", description = "Print an array of {name, state, version, seen}.")
    private boolean json;

    @Option(names = "--forget", paramLabel = "NAME", description = "Drop a host that is down and will not return.")
    private @Nullable String toForget;

    HostsCommand(HostList hosts) {
        this.hosts = hosts;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (toForget != null) {
            hosts.forget(toForget);
        } else if (json) {
            terminal.println(JsonOutput.array(hosts.hosts().stream()
                    .map(host -> JsonOutput.object(
                            "name",
                            host.name(),
                            "state",
                            state(host),
                            "version",
                            host.version(),
                            "seen",
                            seen(host)))));
        } else {
            var table = new Table("NAME", "STATE", "VERSION", "SEEN", "FOLLOWS");
            hosts.hosts()
                    .forEach(host -> table.add(
                            host.name(),
                            state(host),
                            host.version(),
                            seen(host),
                            String.join(",", host.sharedCopies())));
            table.print(terminal);
        }
        return DONE;
    }

    private static String state(HostStatus host) {
        return host.up() ? "up" : "down";
    }

    private static String seen(HostStatus host) {
        return host.seen().truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
