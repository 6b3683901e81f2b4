package io.fanstore.host.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.host.home.Durable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Copies of the files that were last accepted, which outlast a restart. References to the environment stay as written.
 *
 * <p>A file accepted while no bundle could check it is kept apart, as it may yet prove wrong.
 */
final class LastGood {

    private static final String UNCHECKED = ".unchecked";

    private final Path folder;
    private final Map<String, String> texts = new HashMap<>();
    private final Map<String, String> saved = new HashMap<>();

    LastGood(Path folder) throws IOException {
        this.folder = folder;
        if (Files.isDirectory(folder)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
                for (Path file : files) {
                    saved.put(file.getFileName().toString(), new String(Files.readAllBytes(file), UTF_8));
                }
            }
        }
        texts.putAll(saved);
    }

    Optional<ConfigText> checked(String file) {
        return Optional.ofNullable(texts.get(file)).map(text -> new ConfigText(file, text));
    }

    Optional<ConfigText> unchecked(String file) {
        return Optional.ofNullable(texts.get(file + UNCHECKED)).map(text -> new ConfigText(file, text));
    }

    void accept(ConfigText text, boolean checked) {
        if (checked || checked(text.file()).equals(Optional.of(text))) {
            texts.put(text.file(), text.text());
            texts.remove(text.file() + UNCHECKED);
        } else {
            texts.put(text.file() + UNCHECKED, text.text());
        }
    }

    /** Forgets all other files, and writes what has changed. */
    void save(Set<String> files) throws IOException {
        texts.keySet().removeIf(name -> !files.contains(name.replaceFirst(Pattern.quote(UNCHECKED) + "$", "")));
        for (var entry : texts.entrySet()) {
            if (!entry.getValue().equals(saved.get(entry.getKey()))) {
                Durable.replace(
                        folder.resolve(entry.getKey()),
                        new ByteArrayInputStream(entry.getValue().getBytes(UTF_8)));
                saved.put(entry.getKey(), entry.getValue());
            }
        }
        for (String name : List.copyOf(saved.keySet())) {
            if (!texts.containsKey(name)) {
                Files.deleteIfExists(folder.resolve(name));
                saved.remove(name);
            }
        }
    }
}
