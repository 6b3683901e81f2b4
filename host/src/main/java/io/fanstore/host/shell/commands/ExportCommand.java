package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Storage;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.copies.CopyReader;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.transfer.Exporter;
import io.fanstore.transfer.FileFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Prints a collection's records in key order.")
final class ExportCommand implements StoreCommand {
    private final Storage storage;
    private final LocalCopies copies;
    private final Path scratch;
    private long exported;

    @Parameters(paramLabel = "COLLECTION", description = "What to print.")
    String collection = "";

    @Option(names = "--from", paramLabel = "NAME", description = "Reads a back end's copy in place of the journal.")
    @Nullable
    String from;

    @Option(
            names = "--format",
            paramLabel = "jsonl|json|csv",
            converter = FormatConverter.class,
            description = "jsonl unless given. The JSON forms import back to identical records.")
    FileFormat format = FileFormat.JSONL;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            converter = DelimiterConverter.class,
            description = "What separates the cells of CSV: one character, or tab.")
    @Nullable
    Character delimiter;

    @CommandLine.Mixin
    private final AtOption at = new AtOption();

    @CommandLine.Mixin
    private final Timeout timeout = new Timeout();

    /** The folder {@code scratch} holds the records of a table until its columns are known. */
    ExportCommand(Storage storage, LocalCopies copies, Path scratch) {
        this.storage = storage;
        this.copies = copies;
        this.scratch = scratch;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (delimiter != null && format != FileFormat.CSV) {
            throw new UsageException("--delimiter goes with --format csv");
        }
        Optional<CopyReader> copy = at.reader(from, collection, copies, timeout.duration());
        if (copy.isPresent()) {
            return printCopy(copy.get(), terminal);
        }
        return print(
                storage.scan(collection, "").map(record -> new Entry(record.key(), record.document())),
                "there is no collection " + collection + ": list shows those that there are",
                terminal);
    }

    private int printCopy(CopyReader reader, Terminal terminal) throws IOException {
        Optional<String> before = reader.shortfallAfter(timeout.duration());
        before.ifPresent(terminal::say);
        int status = print(reader.entries(), reader.name() + " has no collection " + collection, terminal);
        // The copy may have been deleted or replaced while it was read.
        Optional<String> after = before.isPresent() ? Optional.empty() : reader.shortfallAfter(Timeout.MOMENT);
        after.ifPresent(terminal::say);
        return reader.shouldBeCurrent() && (before.isPresent() || after.isPresent()) ? REFUSED : status;
    }

    private int print(Stream<Entry> stream, String ifEmpty, Terminal terminal) throws IOException {
        try (stream) {
            Iterator<Entry> records =
                    stream.map(entry -> counted(entry, terminal)).iterator();
            if (!records.hasNext()) {
                terminal.say(ifEmpty);
                return REFUSED;
            }
            switch (format) {
                case JSONL -> Exporter.writeLines(records, terminal.out());
                case JSON -> Exporter.writeArray(records, terminal.out());
                case CSV -> Exporter.writeTable(records, requireNonNullElse(delimiter, ','), scratch, terminal.out());
            }
            return DONE;
        }
    }

    /** Progress would garble records that go to the same screen. */
    private Entry counted(Entry entry, Terminal terminal) {
        if (++exported % 1000 == 0 && !terminal.caller().outIsTerminal()) {
            terminal.progress(() -> exported + " records");
        }
        return entry;
    }
}
