package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What an import gave. */
final class Imported implements RecordSink {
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
            Importer.read(bytes, fileName, options, imported);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return imported;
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
