package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.console.Caller;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Staging.Counts;
import io.fanstore.host.store.BatchedCommit;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.transfer.ImportOptions;
import io.fanstore.transfer.Importer;
import io.fanstore.transfer.OnDuplicate;
import io.fanstore.transfer.RecordSink;
import io.fanstore.transfer.RefusedFileException;
import io.fanstore.transfer.SortedRecords;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Loads a CSV, TSV, JSON, JSON Lines or .xlsx file, plain or gzipped.")
final class ImportCommand implements StoreCommand {
    /** A commit of this many records, or bytes, holds other writers up for about half a second. */
    private static final long LARGE_RECORDS = 100_000;

    private static final long LARGE_BYTES = 64 << 20;

    private final LocalStorage storage;
    private final Home home;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Where the records go.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "The file, or - for standard input.")
    String file = "";

    @Mixin
    private final ImportFileOptions fileOptions = new ImportFileOptions();

    @Option(
            names = "--on-duplicate",
            paramLabel = "refuse|first|last",
            converter = OnDuplicateConverter.class,
            description = "Which record a repeated key gets; else the file is refused.")
    OnDuplicate onDuplicate = OnDuplicate.REFUSE;

    @Option(names = "--dry-run", description = "Count what would be added, replaced and unchanged, and write nothing.")
    boolean dryRun;

    @Option(
            names = "--in-batches",
            description = "Check the whole file, then commit it in pieces, so that other writers go on.")
    boolean inBatches;

    @Mixin
    private final AsideOption aside = new AsideOption();

    ImportCommand(LocalStorage storage, Home home) {
        this.storage = storage;
        this.home = home;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        ImportOptions options = fileOptions.toOptions();
        RecordId.checkCollection(collection);
        if (options.keys().generated() && onDuplicate != OnDuplicate.REFUSE) {
            throw new UsageException("generated keys never repeat: leave out --on-duplicate");
        }
        try (Caller.Input input = terminal.caller().open(file)) {
            storage.checkOpen();
            var progress = new ImportProgress(input, terminal);
            Counts counts = inBatches && !dryRun
                    ? importInBatches(progress, options, terminal)
                    : importAtOnce(progress, options, terminal);
            terminal.say((dryRun ? "nothing was written; it would be " : "") + describe(counts));
            terminal.println((dryRun ? "would import " : "imported ") + Terminal.records(counts.total()) + " into "
                    + collection);
            return DONE;
        } catch (Staging.DuplicateKeyException e) {
            throw refusal(SortedRecords.refusal(e.id().key(), e.firstLine(), e.secondLine()), e);
        } catch (RefusedFileException e) {
            throw refusal(String.valueOf(e.getMessage()), e);
        }
    }

    private Counts importAtOnce(ImportProgress input, ImportOptions options, Terminal terminal) throws IOException {
        try (Staging staging = storage.stage()) {
            SortedRecords.Visitor stage =
                    (key, document, line) -> staging.add(new Change.Put(new RecordId(collection, key), document), line);
            if (onDuplicate == OnDuplicate.REFUSE) {
                read(input, options, terminal, stage);
            } else {
                try (var sorted = new SortedRecords(home.cache(), onDuplicate)) {
                    read(input, options, terminal, sorted::add);
                    sorted.check(message -> announce(message, terminal));
                    sorted.forEach(stage);
                }
            }
            Counts counts = staging.count();
            if (!inBatches && (counts.total() >= LARGE_RECORDS || input.documentBytes() >= LARGE_BYTES)) {
                terminal.say("other writers %s wait until all %s are committed; with --in-batches they go on"
                        .formatted(dryRun ? "would" : "will", Terminal.records(counts.total())));
            }
            if (!dryRun) {
                aside.commit(staging, "import", "replaced", storage, home, terminal);
            }
            return counts;
        }
    }

    private Counts importInBatches(ImportProgress input, ImportOptions options, Terminal terminal) throws IOException {
        try (var sorted = new SortedRecords(home.cache(), onDuplicate);
                var kept = new AsideRecords(home, "import")) {
            read(input, options, terminal, sorted::add);
            long total = sorted.check(message -> announce(message, terminal));
            var batches = new BatchedCommit(collection, storage::stage, staging -> {
                if (aside.keepsAside()) {
                    storage.commit(staging, kept);
                } else {
                    staging.commit();
                }
            });
            try {
                batches.run(sorted, terminal.counter("committing"));
            } catch (IOException | RuntimeException e) {
                AsideOption.showWayBack(kept.files(), "replaced, or about to be,", home, terminal);
                String message = "the import of %s stopped: %s. The cause: %s"
                        .formatted(source(), batches.describe(total), cause(e));
                String advice = options.keys().generated()
                        ? "; importing the file again would add the written records a second time, under new keys"
                        : "; import the file again to finish";
                throw e instanceof OutcomeUnknownException
                        ? new OutcomeUnknownException(message + advice, e)
                        : new StorageException(message + advice, e);
            }
            AsideOption.showWayBack(kept.files(), "replaced", home, terminal);
            return batches.written();
        }
    }

    private void read(ImportProgress input, ImportOptions options, Terminal terminal, SortedRecords.Visitor visitor)
            throws IOException {
        Importer.read(input, file, options, home.cache(), new RecordSink() {
            @Override
            public void accept(String key, Document document, long line) throws IOException {
                visitor.visit(key, document, line);
                input.countRecord(document);
            }

            @Override
            public void notice(String message) {
                announce(message, terminal);
            }
        });
    }

    private void announce(String message, Terminal terminal) {
        terminal.say(source() + ": " + message);
    }

    private String source() {
        return file.equals("-") ? "standard input" : file;
    }

    private static String cause(Exception failure) {
        return Thread.currentThread().isInterrupted()
                ? "it was cancelled"
                : requireNonNullElse(failure.getMessage(), failure.toString());
    }

    private static String describe(Counts counts) {
        return counts.added() + " added, " + counts.replaced() + " replaced, " + counts.unchanged() + " unchanged";
    }

    static final class OnDuplicateConverter extends ChoiceConverter<OnDuplicate> {
        OnDuplicateConverter() {
            super(List.of(OnDuplicate.values()));
        }
    }

    private StorageException refusal(String reason, Throwable cause) {
        return new StorageException("nothing was imported from " + source() + ": " + reason, cause);
    }
}
