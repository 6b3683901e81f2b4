package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.copies.LocalCopies;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "repair", description = "Makes a copy match the journal, and keeps aside what it replaces.")
final class RepairCommand implements StoreCommand {

    private final LocalCopies copies;

    @Parameters(paramLabel = "BACKEND", description = "The copy to repair.")
    private String backend = "";

    RepairCommand(LocalCopies copies) {
        this.copies = copies;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Comparison before = copies.repair(backend, terminal::say, terminal.counter("repairing " + backend));
        terminal.println(backend + " matches the journal; it had " + before.summary());
        if (before.findings().containsKey(Finding.Kind.EXTRA)
                || before.findings().containsKey(Finding.Kind.DIFFERENT)) {
            terminal.say("the records that were replaced are kept under " + copies.aside());
        }
        if (before.findings().containsKey(Finding.Kind.DAMAGED)) {
            terminal.say("what was damaged is kept beside the copy; files go to its .aside folder");
        }
        return DONE;
    }
}
