package io.fanstore.host.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.transfer.Exporter;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps records that are about to be replaced or deleted, in a new folder under {@link Home#aside}. There is a file for
 * each collection, in the form that {@code import} reads. Closing without {@link #keep} discards them.
 */
public final class AsideRecords implements Closeable {
    private final Path folder;
    private final List<Path> files = new ArrayList<>();
    private String collection = "";
    private @Nullable FileOutputStream file;
    private Writer out = Writer.nullWriter();

    /** The folder is named by the label and the time, and is made once there is a record for it. */
    public AsideRecords(Home home, String label) {
        this.folder = home.aside().resolve(prefix(label) + Durable.timestamp());
    }

    /** Returns the newest folder that has this label. */
    public static Optional<Path> latest(Home home, String label) throws IOException {
        try (Stream<Path> folders = Files.list(home.aside())) {
            return folders.filter(folder ->
                            String.valueOf(folder.getFileName()).matches(prefix(label) + "[0-9]{8}-[0-9.]{10}"))
                    .max(Comparator.naturalOrder());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** Records must come collection by collection. */
    public void add(RecordId id, Document document) throws IOException {
        if (!id.collection().equals(collection)) {
            finishFile();
            Durable.createFolder(folder);
            collection = id.collection();
            Path path = Files.createFile(folder.resolve(collection + ".jsonl"));
            files.add(path);
            file = new FileOutputStream(path.toFile());
            out = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
        }
        Exporter.writeLine(new Entry(id.key(), document), out);
    }

    /** Returns the folder once all that was added is on disk, or nothing if no record was added. */
    public Optional<Path> keep() throws IOException {
        if (files.isEmpty()) {
            return Optional.empty();
        }
        finishFile();
        Durable.syncFolder(folder);
        files.clear();
        return Optional.of(folder);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
        if (!files.isEmpty()) {
            for (Path unwanted : files) {
                Files.delete(unwanted);
            }
            Files.delete(folder);
        }
    }

    private void finishFile() throws IOException {
        if (file != null) {
            try (FileOutputStream finished = file) {
                file = null;
                out.flush();
                finished.getFD().sync();
            }
        }
    }

    private static String prefix(String label) {
        return label.replaceAll("[^\\w-]", "_") + "-";
    }
}
