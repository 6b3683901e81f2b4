package io.fanstore.host.shell.commands;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Moment;
import io.fanstore.host.copies.Archives;
import java.io.IOException;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "history", description = "Lists the times that an archive can go back to.")
final class HistoryCommand implements StoreCommand {
    /** Always with milliseconds, so that the column lines up. */
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    private final Archives archives;

    @Parameters(arity = "0..1", paramLabel = "BACKEND", description = "The archive, if there are several.")
    private @Nullable String backend;

    @Option(names = "--json", description = "Print an array of {time, changes}.")
    private boolean json;

    HistoryCommand(Archives archives) {
        this.archives = archives;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        // There may be millions, so each is printed as it comes.
        var isFirst = new AtomicBoolean(true);
        archives.history(backend != null ? backend : theOnlyArchive(), Timeout.MOMENT, moment -> {
            boolean begins = isFirst.getAndSet(false);
            terminal.out().write((begins ? opening() : json ? "," : "") + text(moment));
        });
        terminal.out().write((isFirst.get() ? opening() : "") + (json ? "]\n" : ""));
        return DONE;
    }

    private String opening() {
        return json ? "[" : "TIME                      CHANGES\n";
    }

    private String text(Moment moment) {
        String time = TIME.format(moment.time());
        return json
                ? JsonOutput.object("time", time, "changes", moment.changes()).toJson()
                : time + "  " + moment.changes() + "\n";
    }

    private String theOnlyArchive() {
        List<String> names = archives.names();
        if (names.isEmpty()) {
            throw new StorageException("no archive is running: run add archive, or backends to see why it is not");
        } else if (names.size() > 1) {
            throw new UsageException("there are several archives: name one of " + String.join(", ", names));
        }
        return names.get(0);
    }
}
