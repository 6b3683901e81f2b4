package io.fanstore.backend.files;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The fixture of tests that begin with a copy of three records, all in one part. */
public abstract class ThreeRecordCopy {

    protected static final Position FIRST = new Position("store", 1);
    protected static final Position SECOND = new Position("store", 2);

    @TempDir
    protected Path folder;

    protected Path root;
    protected Path part;
    protected FileConnection copy;

    protected Format format() {
        return new LineFormat();
    }

    @BeforeEach
    protected void writeThreeRecords() throws IOException {
        root = folder.resolve("text");
        part = root.resolve("people/000001.txt");
        copy = open(root);
        copy.apply(List.of(put("a", 1), put("b", 2), put("c", 3)), FIRST);
    }

    @AfterEach
    protected void close() throws IOException {
        copy.close();
    }

    protected FileConnection reopen() throws IOException {
        copy.close();
        copy = open(root);
        return copy;
    }

    protected FileConnection open(Path root) {
        return new FileConnection(format(), "txt", root);
    }

    protected List<String> keys() throws IOException {
        var keys = new ArrayList<String>();
        for (List<Entry> page = copy.scan("people", "", 5000);
                !page.isEmpty();
                page = copy.scan("people", keys.get(keys.size() - 1) + " ", 5000)) {
            page.forEach(entry -> keys.add(entry.key()));
        }
        return keys;
    }

    protected Map<Path, String> parts() throws IOException {
        return contents(root.resolve("people"));
    }

    protected Collection<String> keptAside() throws IOException {
        return contents(root.resolve(".aside")).values();
    }

    protected static Map<Path, String> contents(Path folder) throws IOException {
        var contents = new HashMap<Path, String>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Files.readString(file));
            }
        }
        return contents;
    }

    protected static Change put(String key, int n) {
        return new Change.Put(new RecordId("people", key), Document.of(Map.of("n", n)));
    }

    protected static Change delete(String key) {
        return new Change.Delete(new RecordId("people", key));
    }
}
