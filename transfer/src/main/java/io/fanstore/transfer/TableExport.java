package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes CSV for a spreadsheet: a byte-order mark, CR LF, the key and then a column for each top-level field.
 *
 * <p>The header needs every record's fields, so records wait in a file. Scanning twice would not do, for a write in
 * between could bring a field that has no column.
 */
final class TableExport {
    private static final int MAX_COLUMNS = 16_384;
    private static final Pattern FORMULA = Pattern.compile("[\t\r\n]|[\\s\\p{Z}\\p{Cc}\\p{Cf}]*+[-=+@－＝＋＠]");
    private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-[0-9]++([.,][0-9]++)?([eE][-+]?[0-9]++)?");

    /** A spreadsheet may split at any of these, and would run what follows one. */
    private static final QuoteStrategy QUOTE_DELIMITERS = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String value) {
            return value.chars().anyMatch(c -> c == ',' || c == ';' || c == '\t');
        }
    };

    private final Set<String> columns = new LinkedHashSet<>();
    private boolean keyFieldIsKey = true;

    private TableExport() {}

    static void write(Iterator<Entry> records, char delimiter, Path scratch, Writer out) throws IOException {
        Path file = Files.createTempFile(Files.createDirectories(scratch), "export-", ".tmp");
        try (FileChannel spool = FileChannel.open(
                file, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE)) {
            var table = new TableExport();
            table.survey(records, new BufferedWriter(Channels.newWriter(spool, UTF_8)));
            spool.position(0);
            table.print(new BufferedReader(Channels.newReader(spool, UTF_8)), delimiter, out);
        }
    }

    private void survey(Iterator<Entry> records, Writer spool) throws IOException {
        while (records.hasNext()) {
            Entry record = records.next();
            String json = record.document().toJson();
            Map<String, String> cells = cells(json);
            columns.addAll(cells.keySet());
            if (columns.size() >= MAX_COLUMNS) {
                throw new StorageException("the records have more fields than the 16,384 columns of a spreadsheet:"
                        + " export them with --format jsonl");
            }
            keyFieldIsKey &= cells.getOrDefault("key", record.key()).equals(record.key());
            spool.append(record.key()).append('\n').append(json).append('\n');
        }
        spool.flush();
    }

    private void print(BufferedReader spool, char delimiter, Writer out) throws IOException {
        if (keyFieldIsKey) {
            columns.remove("key");
        }
        String keyColumn = "key";
        while (columns.contains(keyColumn)) {
            keyColumn = "_" + keyColumn;
        }
        out.write('\uFEFF');
        CsvWriter csv = CsvWriter.builder()
                .fieldSeparator(delimiter)
                .quoteStrategy(QUOTE_DELIMITERS)
                .build(out);
        try {
            csv.writeRecord(row(keyColumn, column -> column));
            for (String key = spool.readLine(); key != null; key = spool.readLine()) {
                Map<String, String> cells = cells(spool.readLine());
                csv.writeRecord(row(key, column -> cells.getOrDefault(column, "")));
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        csv.flush();
    }

    private List<String> row(String key, UnaryOperator<String> cell) {
        return Stream.concat(Stream.of(key), columns.stream().map(cell))
                .map(TableExport::defuse)
                .toList();
    }

    private static String defuse(String cell) {
        boolean runs = FORMULA.matcher(cell).lookingAt()
                && !NEGATIVE_NUMBER.matcher(cell).matches();
        return runs ? "'" + cell : cell;
    }

    /** Returns a document's fields as cells: null as nothing, and objects and arrays as their JSON. */
    private static Map<String, String> cells(String json) throws IOException {
        var cells = new LinkedHashMap<String, String>();
        try (JsonParser parser = JsonSyntax.FACTORY.createParser(json.toCharArray())) {
            parser.nextToken();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                JsonToken token = parser.nextToken();
                if (token.isStructStart()) {
                    int start = (int) parser.currentTokenLocation().getCharOffset();
                    parser.skipChildren();
                    cells.put(name, json.substring(start, (int)
                            parser.currentLocation().getCharOffset()));
                } else {
                    cells.put(name, token == JsonToken.VALUE_NULL ? "" : parser.getText());
                }
            }
        }
        return cells;
    }
}
