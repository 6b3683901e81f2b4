package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "backends", description = "Shows each back end's state, lag and reason.")
final class BackendsCommand implements StoreCommand {

    /** Long enough for a healthy back end to answer for itself, and too short to be felt if one does not. */
    private static final Duration MOMENT = Duration.ofMillis(300);

    private final LocalStorage storage;
    private final DeployFolder deploy;

    @Option(names = "--tag", paramLabel = "TAG", description = "Only those that have this tag.")
    private @Nullable String tag;

    @Option(names = "--json", description = "Print an array of {name, type, state, lag, reason, tags}.")
    private boolean json;

    BackendsCommand(LocalStorage storage, DeployFolder deploy) {
        this.storage = storage;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        deploy.refresh();
        storage.settle(MOMENT);
        List<BackendStatus> all = storage.backends();
        List<BackendStatus> shown = all.stream()
                .filter(backend -> tag == null || backend.tags().contains(tag))
                .toList();
        if (json) {
            terminal.println(JsonOutput.array(shown.stream()
                    .map(backend -> JsonOutput.object(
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
                            backend.tags()))));
        } else if (!shown.isEmpty()) {
            var table = new Table("NAME", "TYPE", "STATE", "LAG", "TAGS", "REASON");
            shown.forEach(backend -> table.add(
                    backend.name(),
                    backend.type(),
                    backend.state(),
                    backend.lag(),
                    String.join(",", backend.tags()),
                    backend.reason()));
            table.print(terminal);
        }
        if (all.stream().allMatch(backend -> backend.state() == BackendStatus.State.ABSENT)) {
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
}
