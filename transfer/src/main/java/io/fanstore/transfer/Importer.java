package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads the records of a file, with memory for a few of them however long the file is. */
public final class Importer {
    private static final int SNIFFED_BYTES = 512;
    private static final int SNIFFED_CHARS = 4096;

    /** JSON that begins with a Markdown fence or a comment still counts as JSON, so that its refusal gives the right reason. */
    private static final Pattern STARTS_AS_JSON =
            Pattern.compile("\\s*((```|//).*\\s+)?(\\{\\s*[\"}]|\\[\\s*[\\[\\]{])");

    private Importer() {}

    /**
     * Gives a sink every record of a file.
     *
     * @param fileName serves only as a hint of the format
     * @param scratch a folder for a copy of a file that has to be read more than once
     * @throws RefusedFileException if the file is broken or ambiguous
     */
    public static void read(InputStream bytes, String fileName, ImportOptions options, Path scratch, RecordSink sink)
            throws IOException {
        var input = new PushbackInputStream(bytes, SNIFFED_BYTES);
        String name = fileName.toLowerCase(Locale.ROOT);
        String start = peek(input);
        if (start.startsWith(FileKinds.GZIP)) {
            input = new PushbackInputStream(new GzipInput(input), SNIFFED_BYTES);
            name = name.replaceFirst("\\.(gz|gzip)$", "");
            start = peek(input);
        }
        FileKinds.refuseBinary(start);
        var notices = new Notices(sink);
        if (start.startsWith(FileKinds.ZIP)) {
            WorkbookImport.read(input, options, scratch, sink, notices);
            return;
        }
        if (options.table().sheet() != null) {
            throw new RefusedFileException("this is not a workbook, so it has no sheets: leave out --sheet");
        }
        try (var text = new Text(input, options.encoding(), scratch, notices)) {
            readText(text, name.substring(name.lastIndexOf('.') + 1), options, sink, notices);
        }
    }

    private static void readText(Text text, String extension, ImportOptions options, RecordSink sink, Notices notices)
            throws IOException {
        String start = text.peek(SNIFFED_CHARS);
        if (start.isBlank() && start.length() < SNIFFED_CHARS) {
            throw new RefusedFileException("the file is empty");
        }
        FileFormat format = format(options, extension, start);
        if (format == FileFormat.CSV) {
            DelimitedImport.read(text, extension, options, sink, notices);
            return;
        }
        FileKinds.refuseText(start, "");
        JsonLayout layout = JsonLayout.find(text, options, format, notices);
        if (layout.shape() == JsonLayout.Shape.ROWS) {
            Rows.Source rows = pass -> new ArrayRows(text.open(pass), layout.path(), options.table());
            TableImport.read(rows, Header.find(rows, options), options, sink, notices);
            return;
        }
        if (options.table().describesLayout()) {
            throw new RefusedFileException("the file holds JSON objects: leave out the options that describe a table");
        }
        if (options.table().typed()) {
            notices.accept("JSON has types of its own, so --typed changes nothing");
        }
        JsonImport.read(text, layout, new JsonKeys(options.keys(), notices), sink);
    }

    private static FileFormat format(ImportOptions options, String extension, String start) {
        if (options.format() != null) {
            return options.format();
        }
        if (options.table().describesText()) {
            return FileFormat.CSV;
        }
        if (options.table().headerLine() != null
                && !start.matches("(?s)\\s*\\[\\s*\\[.*")
                && options.records() == null) {
            return FileFormat.CSV;
        }
        if (extension.equals("jsonl") || extension.equals("ndjson")) {
            return options.records() == null ? FileFormat.JSONL : FileFormat.JSON;
        }
        boolean json = extension.equals("json")
                || options.records() != null
                || STARTS_AS_JSON.matcher(start).lookingAt();
        return json ? FileFormat.JSON : FileFormat.CSV;
    }

    /** Returns the first bytes, one character for each, and leaves them to be read again. */
    private static String peek(PushbackInputStream input) throws IOException {
        byte[] start = input.readNBytes(SNIFFED_BYTES);
        input.unread(start);
        return new String(start, ISO_8859_1);
    }
}
