package io.fanstore.transfer;

import io.fanstore.api.Document;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;

/** Writes records as a file. The JSON forms are what {@link Importer} reads back to identical records. */
public final class Exporter {
    private Exporter() {}

    /** Writes a line {@code {"key":…,"document":{…}}} for each record. */
    public static void writeLines(Iterator<Entry> records, Writer out) throws IOException {
        while (records.hasNext()) {
            writeLine(records.next(), out);
        }
    }

    /** Writes one of the lines of {@link #writeLines}. */
    public static void writeLine(Entry record, Writer out) throws IOException {
        write(record, out);
        out.write('\n');
    }

    /** Writes the same objects as one array. */
    public static void writeArray(Iterator<Entry> records, Writer out) throws IOException {
        out.write('[');
        for (String separator = "\n"; records.hasNext(); separator = ",\n") {
            out.write(separator);
            write(records.next(), out);
        }
        out.write("\n]\n");
    }

    /**
     * Writes a table for a spreadsheet.
     *
     * @param scratch a folder to hold the records until all their columns are known
     */
    public static void writeTable(Iterator<Entry> records, char delimiter, Path scratch, Writer out)
            throws IOException {
        TableExport.write(records, delimiter, scratch, out);
    }

    private static void write(Entry record, Writer out) throws IOException {
        // As a document, so that the key gets the same escapes, and no line separator in it can break the line.
        String head = Document.of(Map.of("key", record.key())).toJson();
        out.write(head, 0, head.length() - 1);
        out.write(",\"document\":");
        out.write(record.document().toJson());
        out.write('}');
    }
}
