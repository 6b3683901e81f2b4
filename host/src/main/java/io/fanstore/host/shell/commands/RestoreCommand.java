package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.console.Caller;
import io.fanstore.host.copies.ArchivedState;
import io.fanstore.host.copies.BackupFile;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.copies.PastState;
import io.fanstore.host.copies.Restore;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        description = "Makes the journal match a copy, an archive's past or a backup, all or nothing.")
final class RestoreCommand implements StoreCommand {
    private static final Map<Finding.Kind, String> VERBS =
            Map.of(Finding.Kind.EXTRA, "add", Finding.Kind.DIFFERENT, "change", Finding.Kind.MISSING, "delete");

    private final LocalCopies copies;
    private final Home home;

    @Parameters(arity = "0..1", paramLabel = "BACKEND", description = "The copy to restore from.")
    private @Nullable String backend;

    @Option(
            names = "--backup",
            paramLabel = "FILE",
            description = "The backup to restore from, or - for standard input.")
    private @Nullable String backup;

    @Option(
            names = "--yes",
            description =
                    "Go ahead, although records may be replaced or lost. Without this, only show what would happen, unless the store has no records.")
    private boolean confirmed;

    @Option(names = "--collection", paramLabel = "COLLECTION", description = "Restores this collection alone.")
    private @Nullable String collection;

    @Mixin
    private final AtOption at = new AtOption();

    @Mixin
    private final AsideOption aside = new AsideOption();

    RestoreCommand(LocalCopies copies, Home home) {
        this.copies = copies;
        this.home = home;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (backend == null && backup != null && !at.isGiven()) {
            return restoreBackup(backup, terminal);
        }
        if (backend == null || backup != null) {
            throw new UsageException("give either the name of a back end, perhaps with --at, or --backup FILE");
        }
        Optional<ArchivedState> past = at.in(backend, copies.archives(), Timeout.MOMENT);
        if (past.isPresent()) {
            return restore(past.get(), terminal);
        }
        Restore.Outcome outcome = copies.restore(
                backend, options(), new Printer(terminal), terminal.counter("restoring from " + backend));
        int status = report(outcome, backend, terminal);
        if (outcome.done()
                && outcome.differences().matches()
                && copies.archives().names().contains(backend)) {
            terminal.say("that is its present state: to go back, add --at with a time that history lists");
        }
        return status;
    }

    private int restoreBackup(String file, Terminal terminal) throws IOException {
        String name = file.equals("-") ? "the backup on standard input" : file;
        String arguments = "--backup " + terminal.syntax().quote(file);
        try (Caller.Input input = terminal.caller().open(file);
                BackupFile past =
                        BackupFile.read(input.stream(), name, arguments, home, terminal.counter("checking " + name))) {
            return restore(past, terminal);
        }
    }

    private int restore(PastState past, Terminal terminal) throws IOException {
        Restore.Outcome outcome = copies.restore(
                past, options(), new Printer(terminal), terminal.counter("restoring from " + past.name()));
        int status = report(outcome, past.name(), terminal);
        if (!outcome.done() && at.isGiven()) {
            // A time such as 10m moves on while the operator reads the preview.
            terminal.say("for exactly this state, run restore %s%s --yes"
                    .formatted(past.arguments(), collection == null ? "" : " --collection " + collection));
        }
        return status;
    }

    private Restore.Options options() {
        return new Restore.Options(confirmed, Optional.ofNullable(collection), aside.keepsAside());
    }

    private int report(Restore.Outcome outcome, String source, Terminal terminal) throws IOException {
        Comparison differences = outcome.differences();
        long added = count(differences, Finding.Kind.EXTRA);
        long changed = count(differences, Finding.Kind.DIFFERENT);
        long deleted = count(differences, Finding.Kind.MISSING);
        if (outcome.done()) {
            terminal.println("%s matches %s: %s added, %s changed, %s deleted"
                    .formatted(
                            collection == null ? "the journal" : "the collection " + collection,
                            source,
                            added,
                            changed,
                            deleted));
            AsideOption.showWayBack(outcome.kept(), "replaced", home, terminal);
            return DONE;
        }
        terminal.say(
                outcome.replacesDamagedJournal()
                        ? "the journal is damaged, and would be moved aside and rebuilt with %s, from %s and from what can still be read: run it again with --yes"
                                .formatted(Terminal.records(differences.records() - deleted), source)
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
