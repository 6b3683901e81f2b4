package io.fanstore.host.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.StorageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** A small JSON file, as in the folder {@code state}, which names its format and is replaced in one step. */
public final class StateFile {
    private static final long FORMAT = 1;

    private final Path file;

    public StateFile(Path file) {
        this.file = file;
    }

    /** Returns a field of a JSON object, or throws an exception that {@link #read} reports as damage. */
    public static <T> T field(Map<?, ?> object, String name, Class<T> type) {
        Object value = object.get(name);
        if (!type.isInstance(value)) {
            throw new IllegalArgumentException("its field " + name + " is missing or of the wrong type");
        }
        return type.cast(value);
    }

    /** Returns what the parser makes of the content, or nothing if there is no file. */
    public <T> Optional<T> read(Function<Map<?, ?>, T> parser) {
        try {
            return Optional.of(parse(Files.readString(file), parser));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** As {@link #read}, for a caller that has the file's text already. */
    public <T> T parse(String text, Function<Map<?, ?>, T> parser) {
        try {
            Map<?, ?> content = Document.parse(text).toMap();
            if (field(content, "format", Long.class) != FORMAT) {
                throw new StorageException(file + " was written by a newer version of Fanstore: use that version");
            }
            return parser.apply(content);
        } catch (InvalidRecordException | IllegalArgumentException e) {
            throw unreadable(e);
        }
    }

    /** Returns once the fields are on disk. */
    public void write(Map<String, ?> fields) {
        var content = new LinkedHashMap<String, Object>(Map.of("format", FORMAT));
        content.putAll(new TreeMap<>(fields));
        // An interrupt would close the channel, and a command that is cancelled must still be able to store its state.
        boolean interrupted = Thread.interrupted();
        try {
            Durable.replace(file, new ByteArrayInputStream((Document.of(content).toJson() + "\n").getBytes(UTF_8)));
        } catch (IOException e) {
            throw new StorageException(file + " could not be written: " + cause(e), e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private StorageException unreadable(Exception e) {
        return new StorageException("%s cannot be read (%s): put it back, or delete it".formatted(file, cause(e)), e);
    }

    private static String cause(Exception e) {
        return e instanceof IOException ? e.toString() : String.valueOf(e.getMessage());
    }
}
