package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.backends.CopyTools;
import io.fanstore.host.backends.Restore;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "restore", description = "Makes the journal match a copy, all or nothing.")
final class RestoreCommand implements StoreCommand {

    private static final Map<Finding.Kind, String> VERBS =
            Map.of(Finding.Kind.EXTRA, "add", Finding.Kind.DIFFERENT, "change", Finding.Kind.MISSING, "delete");

    private final CopyTools tools;

    @Parameters(paramLabel = "BACKEND", description = "The copy to restore from.")
    private String backend = "";

    @Option(
            names = "--yes",
            description = "Go ahead, although the journal has records. Without this, only show the changes.")
    private boolean confirmed;

    RestoreCommand(CopyTools tools) {
        this.tools = tools;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Restore.Outcome outcome = tools.restore(
                backend,
                confirmed,
                finding -> terminal.show(VERBS.get(finding.kind()) + " " + finding.subject()),
                terminal.counter("reading " + backend));
        Comparison differences = outcome.differences();
        long added = count(differences, Finding.Kind.EXTRA);
        long changed = count(differences, Finding.Kind.DIFFERENT);
        long deleted = count(differences, Finding.Kind.MISSING);
        if (outcome.done()) {
            terminal.println("the journal matches %s: %s added, %s changed, %s deleted"
                    .formatted(backend, added, changed, deleted));
            if (changed + deleted > 0) {
                terminal.say("the records that were replaced are kept under " + tools.aside());
            }
            if (outcome.replacesDamagedJournal()) {
                terminal.say("the damaged journal is kept in a folder beside the new one");
            }
            return DONE;
        }
        terminal.say(
                outcome.replacesDamagedJournal()
                        ? "the journal is damaged, and would be moved aside and rebuilt from the %s in %s: run it again with --yes"
                                .formatted(Terminal.records(differences.records()), backend)
                        : "this would add %s, change %s and delete %s of the journal's records: run it again with --yes"
                                .formatted(added, changed, deleted));
        return REFUSED;
    }

    private static long count(Comparison comparison, Finding.Kind kind) {
        return comparison.findings().getOrDefault(kind, 0L);
    }
}
