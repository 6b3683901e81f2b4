package io.fanstore.host.shell.commands;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.console.Caller;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.transfer.FileFormat;
import io.fanstore.transfer.ImportOptions;
import io.fanstore.transfer.Importer;
import io.fanstore.transfer.RecordSink;
import io.fanstore.transfer.RefusedFileException;
import java.io.IOException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Loads a CSV, TSV, JSON or JSON Lines file, all or nothing.")
final class ImportCommand implements StoreCommand {
    private final LocalStorage storage;
    private final Home home;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Where the records go.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "The file, or - for standard input.")
    String file = "";

    @Option(names = "--key", paramLabel = "FIELD", description = "The column or field of the keys; else id or key.")
    @Nullable
    String key;

    @Option(
            names = "--format",
            paramLabel = "jsonl|json|csv",
            converter = FormatConverter.class,
            description = "The file's form; else told from its name and content.")
    @Nullable
    FileFormat format;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as utf-8, utf-16 or windows-1251.")
    @Nullable
    String encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            converter = DelimiterConverter.class,
            description = "What separates a table's cells: one character, or tab.")
    @Nullable
    Character delimiter;

    @Option(names = "--header-line", paramLabel = "N", description = "The line of a table's header.")
    @Nullable
    Integer headerLine;

    @Option(names = "--records", paramLabel = "PATH", description = "The JSON field with the records, as data.items.")
    @Nullable
    String records;

    @Mixin
    private final AsideOption aside = new AsideOption();

    ImportCommand(LocalStorage storage, Home home) {
        this.storage = storage;
        this.home = home;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        ImportOptions options = options();
        RecordId.checkCollection(collection);
        String source = file.equals("-") ? "standard input" : file;
        try (Caller.Input input = terminal.caller().open(file);
                Staging staging = storage.stage()) {
            var progress = new ImportProgress(input, terminal);
            Importer.read(progress, file, options, new RecordSink() {
                @Override
                public void accept(String key, Document document, long line) {
                    staging.add(new Change.Put(new RecordId(collection, key), document), line);
                    progress.countRecord();
                }

                @Override
                public void notice(String message) {
                    terminal.say(source + ": " + message);
                }
            });

            aside.commit(staging, "import", "replaced", storage, home, terminal);
            terminal.println("imported " + progress.records() + " into " + collection);
            return DONE;
        } catch (Staging.DuplicateKeyException e) {
            String where = e.firstLine() == e.secondLine()
                    ? "twice on line " + e.firstLine()
                    : "on lines " + e.firstLine() + " and " + e.secondLine();
            throw refusal(source, "key " + e.id().key() + " is " + where, e);
        } catch (RefusedFileException e) {
            throw refusal(source, String.valueOf(e.getMessage()), e);
        }
    }

    private ImportOptions options() {
        boolean table = format == FileFormat.CSV || delimiter != null || headerLine != null;
        boolean json = format == FileFormat.JSON || format == FileFormat.JSONL || records != null;
        if (table && json) {
            throw new UsageException("--delimiter and --header-line are for tables, and --records is for JSON");
        }
        if (headerLine != null && headerLine < 1) {
            throw new UsageException("--header-line counts from 1");
        }
        if (key != null && key.isBlank()) {
            throw new UsageException("--key needs the name of a column or field");
        }
        return new ImportOptions(
                key, format, encoding == null ? null : charset(encoding), delimiter, headerLine, records);
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new UsageException("no encoding is named " + name + ": try utf-8, utf-16, windows-1252 or the like");
        }
    }

    private static StorageException refusal(String source, String reason, Throwable cause) {
        return new StorageException("nothing was imported from " + source + ": " + reason, cause);
    }
}
