package io.fanstore.host.backends;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.home.Durable;
import io.fanstore.host.transfer.Exporter;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the records that a repair or a restore is about to overwrite or delete. There is a file for each collection, in
 * the form that {@code import} reads.
 */
final class DisplacedRecords implements Closeable {

    private final Path folder;
    private String collection = "";
    private @Nullable FileOutputStream file;
    private Writer out = Writer.nullWriter();

    /** Makes a folder under {@code aside}, named for where the records were, once there is a record for it. */
    DisplacedRecords(Path aside, String owner) {
        this.folder = aside.resolve(owner.replaceAll("[^\\w-]", "_") + "-" + Durable.timestamp());
    }

    /** Records must come collection by collection. */
    void add(RecordId id, Document document) throws IOException {
        if (!id.collection().equals(collection)) {
            close();
            Durable.createFolder(folder);
            collection = id.collection();
            file = new FileOutputStream(folder.resolve(collection + ".jsonl").toFile());
            out = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
        }
        Exporter.writeLine(new Entry(id.key(), document), out);
    }

    /** Returns once all that was added is on disk. */
    @Override
    public void close() throws IOException {
        if (file != null) {
            try (FileOutputStream finished = file) {
                file = null;
                out.flush();
                finished.getFD().sync();
                Durable.syncFolder(folder);
            }
        }
    }
}
