package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.host.cluster.HostList;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "backends", description = "Shows each back end's state, lag and reason.")
final class BackendsCommand implements StoreCommand {

    /** A shared copy that no host follows has no host. */
    private record Line(BackendStatus backend, @Nullable String host) {}

    /** Long enough for a healthy back end to answer for itself, and too short to be felt if one does not. */
    private static final Duration MOMENT = Duration.ofMillis(300);

    private final LocalStorage storage;
    private final HostList hosts;
    private final DeployFolder deploy;

    @Option(names = "--tag", paramLabel = "TAG", description = "Only those that have this tag.")
    private @Nullable String tag;

    @Option(names = "--json", description = "Print an array of {name, type, state, lag, reason, tags, host}.")
    private boolean json;

    @Option(names = "--all-hosts", description = "Also the other hosts' own copies.")
    private boolean allHosts;

    BackendsCommand(LocalStorage storage, HostList hosts, DeployFolder deploy) {
        this.hosts = hosts;
        this.storage = storage;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        deploy.refresh();
        storage.settle(MOMENT);
        List<Line> all = lines();
        List<Line> shown = all.stream()
                .filter(line -> tag == null || line.backend().tags().contains(tag))
                .toList();
        if (json) {
            terminal.println(JsonOutput.array(shown.stream().map(BackendsCommand::toJson)));
        } else if (!shown.isEmpty()) {
            table(shown).print(terminal);
        }
        if (all.stream().allMatch(line -> line.backend().state() == BackendStatus.State.ABSENT)) {
            String none = "No back ends are running, so records are kept in the journal alone: try `add text`.";
            if (json) {
                terminal.say(none);
            } else {
                terminal.println(none);
            }
        } else if (shown.isEmpty()) {
            terminal.say("no back end has the tag " + tag);
        }
        storage.fault().ifPresent(terminal::say);
        return DONE;
    }

    private List<Line> lines() {
        List<BackendStatus> backends = storage.backends();
        Map<String, String> hostOf = json || hosts.isJournalShared() ? hosts.hostsOfBackends() : Map.of();
        var lines = new ArrayList<Line>();
        backends.forEach(backend -> lines.add(new Line(backend, hostOf.get(backend.name()))));
        if (allHosts) {
            hosts.others()
                    .forEach(host -> host.ownCopies().forEach(backend -> lines.add(new Line(backend, host.name()))));
        }
        return lines;
    }

    private static Document toJson(Line line) {
        BackendStatus backend = line.backend();
        return JsonOutput.object(
                "name",
                backend.name(),
                "type",
                backend.type(),
                "state",
                backend.state().toString(),
                "lag",
                backend.lag(),
                "reason",
                backend.reason(),
                "tags",
                backend.tags(),
                "host",
                line.host());
    }

    private Table table(List<Line> lines) {
        boolean withHost = hosts.isJournalShared();
        var table = withHost
                ? new Table("NAME", "TYPE", "STATE", "LAG", "HOST", "TAGS", "REASON")
                : new Table("NAME", "TYPE", "STATE", "LAG", "TAGS", "REASON");
        for (Line line : lines) {
            BackendStatus backend = line.backend();
            var cells = new ArrayList<Object>(List.of(backend.name(), backend.type(), backend.state(), backend.lag()));
            if (withHost) {
                cells.add(requireNonNullElse(line.host(), "-"));
            }
            cells.addAll(List.of(String.join(",", backend.tags()), backend.reason()));
            table.add(cells.toArray());
        }
        return table;
    }
}
