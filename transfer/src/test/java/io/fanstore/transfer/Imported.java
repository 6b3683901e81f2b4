package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an import gave. */
final class Imported implements RecordSink {
    static final Path SCRATCH = Path.of("target", "scratch");

    final Map<String, String> records = new LinkedHashMap<>();
    final Map<String, Long> lines = new LinkedHashMap<>();
    final List<String> notices = new ArrayList<>();

    static Imported from(String text) {
        return from(text, ImportOptions.withKey(null));
    }

    static Imported from(String text, ImportOptions options) {
        return from(text.getBytes(UTF_8), options);
    }

    static Imported from(byte[] bytes, ImportOptions options) {
        return from(new ByteArrayInputStream(bytes), "-", options);
    }

    static Imported from(InputStream bytes, String fileName, ImportOptions options) {
        var imported = new Imported();
        try {
            Importer.read(bytes, fileName, options, SCRATCH, imported);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return imported;
    }

    /** Reads a file with options as the command spells them. */
    static Imported file(String name, byte[] bytes, String... words) {
        return from(new ByteArrayInputStream(bytes), name, parse(List.of(words)));
    }

    static Imported file(String name, String text, String... words) {
        return file(name, text.getBytes(UTF_8), words);
    }

    static ImportOptions options(
            String key, FileFormat format, Charset encoding, Character delimiter, Integer headerLine, String records) {
        return new ImportOptions(
                ImportOptions.withKey(key).keys(),
                format,
                encoding,
                records,
                new TableOptions(delimiter, null, null, headerLine, false, Set.of(), null, false));
    }

    static ImportOptions parse(List<String> words) {
        return new ImportOptions(
                words.contains("--generate-keys")
                        ? Keys.GENERATED
                        : Keys.from(values(words, "--key").toList()),
                null,
                null,
                values(words, "--records").findFirst().orElse(null),
                new TableOptions(
                        values(words, "--delimiter")
                                .map(word -> word.equals("tab") ? '\t' : word.charAt(0))
                                .findFirst()
                                .orElse(null),
                        values(words, "--quotes")
                                .map(word -> Quotes.valueOf(word.toUpperCase(Locale.ROOT)))
                                .findFirst()
                                .orElse(null),
                        values(words, "--comment")
                                .map(word -> word.charAt(0))
                                .findFirst()
                                .orElse(null),
                        values(words, "--header-line")
                                .map(Integer::valueOf)
                                .findFirst()
                                .orElse(null),
                        words.contains("--no-header"),
                        values(words, "--skip-line").map(Long::valueOf).collect(Collectors.toSet()),
                        values(words, "--sheet").findFirst().orElse(null),
                        words.contains("--typed")));
    }

    static Stream<String> values(List<String> words, String option) {
        return IntStream.range(1, words.size())
                .filter(i -> words.get(i - 1).equals(option))
                .mapToObj(words::get);
    }

    /** Returns the documents in the file's order, with single quotes for legibility. */
    List<String> documents() {
        return records.values().stream().map(json -> json.replace('"', '\'')).toList();
    }

    @Override
    public void accept(String key, Document document, long line) {
        assertThat(records.put(key, document.toJson()))
                .as("earlier record of %s", key)
                .isNull();
        lines.put(key, line);
    }

    @Override
    public void notice(String message) {
        notices.add(message);
    }
}
