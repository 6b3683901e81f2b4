package io.fanstore.host.deploy;

import io.fanstore.host.home.Durable;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;

/** What the deploy folder remembers across restarts, in one file that is written only when something changed. */
final class Ledger {

    /** The things remembered, each a map from text to text. */
    enum Section {
        /** By file: its stamp and sum, which saves reading it at each start. */
        READ,
        /** By file: the symbolic name of the last bundle in it. */
        HELD,
        /** By file: its sum when it was the same as the shipped jar of that name. */
        SHIPPED,
        /** By sum: how well a last good version worked. */
        GOOD,
        /** By sum: bundles that an operator stopped. */
        STOPPED,
        /** By sum: why a bundle that hung is not tried at each start. */
        HUNG
    }

    private final Path file;
    private final Map<Section, Map<String, String>> sections = new EnumMap<>(Section.class);
    private final Properties saved = new Properties();

    /** Loads a ledger. A damaged one counts as empty, because the folder itself says what should run. */
    Ledger(Path file) throws IOException {
        this.file = file;
        try (InputStream in = Files.newInputStream(file)) {
            saved.load(in);
        } catch (NoSuchFileException | IllegalArgumentException e) {
            saved.clear();
        }
        for (Section section : Section.values()) {
            String prefix = prefix(section);
            for (String key : saved.stringPropertyNames()) {
                if (key.startsWith(prefix)) {
                    section(section).put(key.substring(prefix.length()), saved.getProperty(key));
                }
            }
        }
    }

    boolean exists() {
        return Files.exists(file);
    }

    /** Returns a section, to read or change. */
    Map<String, String> section(Section section) {
        return sections.computeIfAbsent(section, s -> new HashMap<>());
    }

    void save() throws IOException {
        var now = new Properties();
        sections.forEach((section, entries) -> entries.forEach((key, value) -> now.put(prefix(section) + key, value)));
        if (!now.equals(saved)) {
            var text = new ByteArrayOutputStream();
            now.store(text, null);
            Durable.replace(file, new ByteArrayInputStream(text.toByteArray()));
            saved.clear();
            saved.putAll(now);
        }
    }

    private static String prefix(Section section) {
        return section.name().toLowerCase(Locale.ROOT) + ".";
    }
}
