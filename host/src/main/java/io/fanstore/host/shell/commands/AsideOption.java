package io.fanstore.host.shell.commands;

import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.AsideRecords.KeptFile;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Option;

/** The option of the commands that keep aside the records that they replace or delete. */
final class AsideOption {
    @Option(names = "--no-aside", description = "Do not keep the records that are replaced or deleted.")
    private boolean skipped;

    boolean keepsAside() {
        return !skipped;
    }

    /**
     * Commits a staging, and shows the way back.
     *
     * @param command begins the name of the folder in which records are kept
     * @param fate what happens to them, such as "deleted"
     */
    void commit(Staging staging, String command, String fate, LocalStorage storage, Home home, Terminal terminal)
            throws IOException {
        if (skipped) {
            staging.commit();
            return;
        }
        try (var aside = new AsideRecords(home, command)) {
            try {
                storage.commit(staging, aside);
            } catch (OutcomeUnknownException e) {
                showWayBack(aside.files(), "perhaps " + fate, home, terminal);
                throw e;
            }
            showWayBack(aside.files(), fate, home, terminal);
        }
    }

    /** Says where records were kept, if any were, and gives the command that puts them back. */
    static void showWayBack(List<KeptFile> files, String fate, Home home, Terminal terminal) {
        if (files.isEmpty()) {
            return;
        }
        List<List<String>> imports = files.stream()
                .map(file -> List.of(
                        "import",
                        file.collection(),
                        file.path().toAbsolutePath().toString()))
                .toList();
        terminal.say("the records that were " + fate + " are kept under " + home.aside());
        terminal.say("to put them back, run: " + terminal.syntax().line(home, imports));
    }
}
