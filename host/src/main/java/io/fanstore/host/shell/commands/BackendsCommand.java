package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.host.cluster.HostList;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "backends", description = "Shows each back end's state, lag and reason.")
final class BackendsCommand implements StoreCommand {

    /** A shared copy that no host follows has no host. What another host's own copy writes is not known here. */
    private record Line(
            BackendStatus backend,
            @Nullable String host,
            @Nullable CopyWrites writes) {}

    /** Long enough for a healthy back end to answer for itself, and too short to be felt if one does not. */
    private static final Duration MOMENT = Duration.ofMillis(300);

    private final LocalStorage storage;
    private final Copies copies;
    private final HostList hosts;
    private final DeployFolder deploy;

    @Option(names = "--tag", paramLabel = "TAG", description = "Only those that have this tag.")
    private @Nullable String tag;

    @Option(
            names = "--json",
            description =
                    "Print an array of {name, type, state, lag, reason, tags, host, written, writeRate, resting}.")
    private boolean json;

    @Option(names = "--all-hosts", description = "Also the other hosts' own copies.")
    private boolean allHosts;

    @Option(names = "--writes", description = "Also what each has written, its recent rate, and whether it rests.")
    private boolean withWrites;

    BackendsCommand(LocalStorage storage, Copies copies, HostList hosts, DeployFolder deploy) {
        this.copies = copies;
        this.hosts = hosts;
        this.storage = storage;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        deploy.refresh();
        storage.refresh(MOMENT);
        List<Line> all = lines();
        List<Line> shown = all.stream()
                .filter(line -> tag == null || line.backend().tags().contains(tag))
                .toList();
        if (json) {
            terminal.println(JsonOutput.array(shown.stream().map(BackendsCommand::toJson)));
        } else if (!shown.isEmpty()) {
            table(shown).print(terminal);
            shown.forEach(line -> explainRest(line, terminal));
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
        Map<String, CopyWrites> writes = copies.writes();
        backends.forEach(backend -> lines.add(
                new Line(backend, hostOf.get(backend.name()), writes.getOrDefault(backend.name(), CopyWrites.NONE))));
        if (allHosts) {
            hosts.others()
                    .forEach(host ->
                            host.ownCopies().forEach(backend -> lines.add(new Line(backend, host.name(), null))));
        }
        return lines;
    }

    private static Document toJson(Line line) {
        BackendStatus backend = line.backend();
        CopyWrites writes = line.writes();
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
                line.host(),
                "written",
                writes == null ? null : writes.bytes(),
                "writeRate",
                writes == null ? null : writes.bytesPerSecond(),
                "resting",
                writes == null ? null : writes.resting());
    }

    private Table table(List<Line> lines) {
        boolean withHost = hosts.isJournalShared();
        var headings = new ArrayList<>(List.of("NAME", "TYPE", "STATE", "LAG"));
        if (withHost) {
            headings.add("HOST");
        }
        if (withWrites) {
            headings.addAll(List.of("WRITTEN", "RATE", "RESTING"));
        }
        headings.addAll(List.of("TAGS", "REASON"));
        var table = new Table(headings.toArray(String[]::new));
        for (Line line : lines) {
            BackendStatus backend = line.backend();
            var cells = new ArrayList<Object>(List.of(backend.name(), backend.type(), backend.state(), backend.lag()));
            if (withHost) {
                cells.add(requireNonNullElse(line.host(), "-"));
            }
            if (withWrites) {
                cells.addAll(cellsOf(line.writes()));
            }
            cells.addAll(List.of(String.join(",", backend.tags()), backend.reason()));
            table.add(cells.toArray());
        }
        return table;
    }

    private static List<String> cellsOf(@Nullable CopyWrites writes) {
        return writes == null
                ? List.of("-", "-", "-")
                : List.of(size(writes.bytes()), size(writes.bytesPerSecond()) + "/s", writes.resting() ? "yes" : "no");
    }

    /** This is a note beside the table, so that a script which reads the table finds no reason for a healthy copy. */
    private static void explainRest(Line line, Terminal terminal) {
        CopyWrites writes = line.writes();
        if (writes != null && writes.resting()) {
            terminal.say("%s writes %s/s, and rests between rounds to write less: see its write-budget and max-lag"
                    .formatted(line.backend().name(), size(writes.bytesPerSecond())));
        }
    }

    /** Writes a size as one word, in the form that {@code write-budget} takes. */
    private static String size(long bytes) {
        List<String> units = List.of("B", "kB", "MB", "GB", "TB", "PB", "EB");
        BigDecimal rounded = BigDecimal.valueOf(bytes).round(new MathContext(3));
        int unit = (rounded.toPlainString().length() - 1) / 3;
        return rounded.movePointLeft(3 * unit).stripTrailingZeros().toPlainString() + units.get(unit);
    }
}
