package io.fanstore.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads the records of a file in one pass, with memory for a few of them however long the file is. */
public final class Importer {
    private static final int SNIFFED_CHARS = 4096;

    /** JSON that begins with a Markdown fence or a comment still counts as JSON, so that its refusal gives the right reason. */
    private static final Pattern STARTS_AS_JSON =
            Pattern.compile("\\s*((```|//).*\\s+)?(\\{\\s*[\"}]|\\[\\s*[\\[\\]{])");

    private Importer() {}

    /**
     * Gives a sink every record of a file.
     *
     * @param fileName serves only as a hint of the format
     * @throws RefusedFileException if the file is broken or ambiguous
     */
    public static void read(InputStream bytes, String fileName, ImportOptions options, RecordSink sink)
            throws IOException {
        var text = new Lookahead(DecodingReader.open(bytes, options.encoding(), sink::notice));
        String start = text.peek(SNIFFED_CHARS);
        if (start.isBlank() && start.length() < SNIFFED_CHARS) {
            throw new RefusedFileException("the file is empty");
        }
        String extension = fileName.substring(fileName.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        FileFormat format = format(options, extension, start);
        if (format == FileFormat.CSV) {
            TableImport.read(text, TableLayout.find(text, options, extension, sink::notice), sink);
        } else {
            JsonImport.read(text, JsonLayout.find(text, options, format, sink::notice), sink);
        }
    }

    private static FileFormat format(ImportOptions options, String extension, String start) {
        if (options.format() != null) {
            return options.format();
        }
        if (options.delimiter() != null || options.headerLine() != null) {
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
}
