package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.BackupSummary;
import io.fanstore.console.Caller;
import io.fanstore.host.copies.LocalBackups;
import java.io.IOException;
import java.io.OutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "backup", description = "Writes the whole store, as of one commit, to a file.")
final class BackupCommand implements StoreCommand {
    private final LocalBackups backups;

    @Parameters(paramLabel = "FILE", description = "The file, such as store.jsonl.gz, or - for standard output.")
    private String file = "";

    BackupCommand(LocalBackups backups) {
        this.backups = backups;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Caller caller = terminal.caller();
        if (file.isEmpty()) {
            throw new UsageException("the name of the file is empty");
        }
        if (file.equals("-")) {
            if (caller.outIsTerminal()) {
                throw new UsageException("a backup is not text: give a file, or redirect standard output");
            }
            terminal.say(describe(write(caller.out(), terminal), "standard output"));
            return DONE;
        }
        try (Caller.Output output = caller.create(file)) {
            BackupSummary summary = write(output.stream(), terminal);
            output.publish();
            terminal.show(describe(summary, file));
            return DONE;
        }
    }

    private BackupSummary write(OutputStream out, Terminal terminal) throws IOException {
        return backups.write(out, terminal.counter("reading the store"), terminal.counter("writing the backup"));
    }

    private static String describe(BackupSummary summary, String target) {
        return "backed up " + Terminal.records(summary.records()) + " to " + target + ", as of change "
                + summary.position().sequence();
    }
}
