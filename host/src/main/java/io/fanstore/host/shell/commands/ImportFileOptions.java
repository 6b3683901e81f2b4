package io.fanstore.host.shell.commands;

import io.fanstore.transfer.FileFormat;
import io.fanstore.transfer.ImportOptions;
import io.fanstore.transfer.Keys;
import io.fanstore.transfer.Quotes;
import io.fanstore.transfer.TableOptions;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code import} that say how to read the file. */
final class ImportFileOptions {
    @Option(
            names = "--key",
            paramLabel = "FIELD",
            description =
                    "The column, field or dotted path of the keys; else id or key. Repeat it for a key of several.")
    List<String> keys = new ArrayList<>();

    @Option(names = "--generate-keys", description = "Give each record a new key, rising in the file's order.")
    boolean generateKeys;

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

    @Option(
            names = "--quotes",
            paramLabel = "standard|backslash|none",
            converter = QuotesConverter.class,
            description = "How a table's cells are quoted.")
    @Nullable
    Quotes quotes;

    @Option(names = "--header-line", paramLabel = "N", description = "The line of a table's header.")
    @Nullable
    Integer headerLine;

    @Option(
            names = "--no-header",
            description = "The first row is data. Fields are named column 1, column 2 and so on.")
    boolean noHeader;

    @Option(names = "--skip-line", paramLabel = "N", description = "Leave out this line of a table. May be repeated.")
    List<Long> skippedLines = new ArrayList<>();

    @Option(names = "--comment", paramLabel = "CHAR", description = "Leave out a table's lines that begin with this.")
    @Nullable
    Character comment;

    @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
    @Nullable
    String sheet;

    @Option(names = "--typed", description = "Store columns of numbers, or of true and false, as such and not as text.")
    boolean typed;

    @Option(names = "--records", paramLabel = "PATH", description = "The JSON field with the records, as data.items.")
    @Nullable
    String records;

    /** Returns the options, unless they contradict each other. */
    ImportOptions toOptions() {
        boolean text = format == FileFormat.CSV || delimiter != null || quotes != null;
        boolean json = format == FileFormat.JSON || format == FileFormat.JSONL || records != null;
        refuseIf(text && json, "--delimiter and --quotes are for tables, and --records is for JSON");
        refuseIf(headerLine != null && json && records == null, "--header-line is for tables: leave out --format");
        refuseIf(headerLine != null && headerLine < 1, "--header-line counts from 1");
        refuseIf(skippedLines.stream().anyMatch(line -> line < 1), "--skip-line counts from 1");
        refuseIf(headerLine != null && noHeader, "give --header-line or --no-header, and not both");
        refuseIf(
                headerLine != null && skippedLines.contains(headerLine.longValue()),
                "--skip-line names the header's line");
        refuseIf(keys.stream().anyMatch(String::isBlank), "--key needs the name of a column or field");
        refuseIf(Set.copyOf(keys).size() < keys.size(), "--key names the same field twice");
        refuseIf(generateKeys && !keys.isEmpty(), "give --key or --generate-keys, and not both");
        refuseIf(
                comment != null && (comment == '"' || comment.equals(delimiter)),
                "--comment cannot be a quote or the delimiter");
        return new ImportOptions(
                generateKeys ? Keys.GENERATED : Keys.from(keys),
                format,
                encoding == null ? null : charset(encoding),
                records,
                new TableOptions(
                        delimiter, quotes, comment, headerLine, noHeader, Set.copyOf(skippedLines), sheet, typed));
    }

    private static void refuseIf(boolean wrong, String message) {
        if (wrong) {
            throw new UsageException(message);
        }
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new UsageException("no encoding is named " + name + ": try utf-8, utf-16, windows-1252 or the like");
        }
    }

    static final class QuotesConverter extends ChoiceConverter<Quotes> {
        QuotesConverter() {
            super(List.of(Quotes.values()));
        }
    }
}
