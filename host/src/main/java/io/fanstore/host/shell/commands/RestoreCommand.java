package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.copies.Restore;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "restore", description = "Makes the journal match a copy, all or nothing.")
final class RestoreCommand implements StoreCommand {
    private static final Map<Finding.Kind, String> VERBS =
            Map.of(Finding.Kind.EXTRA, "add", Finding.Kind.DIFFERENT, "change", Finding.Kind.MISSING, "delete");

    private final LocalCopies copies;

    @Parameters(paramLabel = "BACKEND", description = "The copy to restore from.")
    private String backend = "";

    @Option(
            names = "--yes",
            description =
                    "Go ahead, although records may be replaced or lost. Without this, only show what would happen.")
    private boolean confirmed;

    RestoreCommand(LocalCopies copies) {
        this.copies = copies;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Restore.Outcome outcome = copies.restore(
                backend, confirmed, new Printer(terminal), terminal.counter("restoring from " + backend));
        Comparison differences = outcome.differences();
        long added = count(differences, Finding.Kind.EXTRA);
        long changed = count(differences, Finding.Kind.DIFFERENT);
        long deleted = count(differences, Finding.Kind.MISSING);
        if (outcome.done()) {
            terminal.println("the journal matches %s: %s added, %s changed, %s deleted"
                    .formatted(backend, added, changed, deleted));
            if (changed + deleted > 0) {
                terminal.say("the records that were replaced are kept under " + copies.aside());
            }
            return DONE;
        }
        terminal.say(
                outcome.replacesDamagedJournal()
                        ? "the journal is damaged, and would be moved aside and rebuilt with %s, from %s and from what can still be read: run it again with --yes"
                                .formatted(Terminal.records(differences.records() - deleted), backend)
                        : "this would add %s, change %s and delete %s of the journal's records: run it again with --yes"
                                .formatted(added, changed, deleted));
        return REFUSED;
    }

    private static long count(Comparison comparison, Finding.Kind kind) {
        return comparison.findings().getOrDefault(kind, 0L);
    }

    private record Printer(Terminal terminal) implements Restore.Listener {
        @Override
        public void differs(Finding finding) {
            terminal.show(VERBS.get(finding.kind()) + " " + finding.subject());
        }

        /** Flushed at once, so that the operator has the name even if the host is killed after it has lost the write. */
        @Override
        public void lost(String what) {
            terminal.show("lost " + what);
            terminal.flush();
        }

        @Override
        public void notice(String message) {
            terminal.say(message);
        }
    }
}
