package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Reads one sheet of an .xlsx workbook as a table. The workbook library is not loaded until this class is. */
final class WorkbookImport {
    private final ReadableWorkbook workbook;
    private final TableOptions options;
    private final Notices notices;

    private WorkbookImport(ReadableWorkbook workbook, TableOptions options, Notices notices) {
        this.workbook = workbook;
        this.options = options;
        this.notices = notices;
    }

    static void read(InputStream bytes, ImportOptions options, Path scratch, RecordSink sink, Notices notices)
            throws IOException {
        // A zip file has its table of contents at the end, so it cannot be read as it arrives.
        Path file = Files.createTempFile(Files.createDirectories(scratch), "import-", ".tmp");
        try {
            try (OutputStream out = Files.newOutputStream(file)) {
                bytes.transferTo(out);
            }
            WorkbookCheck.Findings found = WorkbookCheck.check(file);
            if (options.table().describesText()
                    || options.records() != null
                    || (options.format() != null && options.format() != FileFormat.CSV)) {
                throw new RefusedFileException(
                        "this is a workbook: leave out --format, --delimiter, --quotes and --records");
            }
            if (!found.misread().isEmpty()) {
                rewrite(file, found.misread());
            }
            try (var workbook = fromLibrary(
                    () -> new ReadableWorkbook(file.toFile(), new ReadingOptions(found.hasStyles(), false)))) {
                var reader = new WorkbookImport(workbook, options.table(), notices);
                Sheet sheet = reader.chooseSheet();
                Rows.Source rows = pass -> reader.rows(sheet);
                TableImport.read(rows, Header.find(rows, options), options, sink, notices);
            }
        } finally {
            Files.deleteIfExists(file);
        }
    }

    private static void rewrite(Path file, Set<String> sheets) throws IOException {
        Path copy = Files.createTempFile(file.resolveSibling(""), "import-", ".tmp");
        try {
            SheetRewrite.copy(file, sheets, copy);
            Files.move(copy, file, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            Files.deleteIfExists(copy);
        }
    }

    private Sheet chooseSheet() {
        List<Sheet> sheets = workbook.getSheets().toList();
        String wanted = options.sheet();
        if (wanted != null) {
            return workbook.findSheet(wanted)
                    .or(() -> sheets.stream()
                            .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
                            .findFirst())
                    .orElseThrow(() -> new RefusedFileException(
                            "the workbook has no sheet " + wanted + "; its sheets are " + names(sheets)));
        }
        List<Sheet> filled = sheets.stream().filter(WorkbookImport::hasData).toList();
        if (filled.size() != 1) {
            throw new RefusedFileException(
                    filled.isEmpty()
                            ? "the workbook is empty"
                            : "the workbook has data in the sheets " + names(filled) + ": name one with --sheet");
        }
        return filled.get(0);
    }

    private static boolean hasData(Sheet sheet) {
        return fromLibrary(() -> {
            try (Stream<Row> rows = sheet.openStream()) {
                return rows.anyMatch(row -> row.stream()
                        .anyMatch(cell ->
                                cell != null && (cell.getFormula() != null || !TableRow.isBlank(cell.getText()))));
            }
        });
    }

    /** The stream is left for the workbook to close. */
    private Rows rows(Sheet sheet) {
        Iterator<Row> rows = fromLibrary(() -> sheet.openStream().iterator());
        var cells = new CellText(notices);
        return new Rows() {
            private long line;

            @Override
            public @Nullable TableRow next() throws IOException {
                while (fromLibrary(rows::hasNext)) {
                    if (Thread.currentThread().isInterrupted()) {
                        throw new InterruptedIOException("the import was cancelled");
                    }
                    Row next = rows.next();
                    line = Math.max(line + 1, next.getRowNum());
                    if (options.leavesOut(line, -1)) {
                        continue;
                    }
                    TableRow row = TableRow.of(
                            line, fromLibrary(() -> next.stream().map(cells::of).toList()));
                    if (!row.isLeftOut(options)) {
                        return row;
                    }
                }
                options.requireSkippedLinesUpTo(line);
                return null;
            }
        };
    }

    private static String names(List<Sheet> sheets) {
        return Phrases.list(sheets.stream().map(Sheet::getName).toList());
    }

    private interface LibraryCall<T> {
        T call() throws IOException;
    }

    /** The library reports a workbook that it does not understand with any kind of exception. */
    private static <T> T fromLibrary(LibraryCall<T> call) {
        try {
            return call.call();
        } catch (RefusedFileException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw WorkbookCheck.damaged(requireNonNullElse(e.getMessage(), e.toString()));
        }
    }
}
