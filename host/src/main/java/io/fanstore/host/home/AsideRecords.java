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
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.file.FileAlreadyExistsException;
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
 * each collection, in the form that {@code import} reads. Closing discards what was added since the last {@link #keep} or {@link #sync}.
 *
 * <p>Records that are added after a {@link #keep} may be later versions of those before it. A file cannot have a key
 * twice, so they go to a further file: {@code people.jsonl} is followed by {@code people.2.jsonl}.
 */
public final class AsideRecords implements Closeable {
    /** A file of records, and the collection that they are from. */
    public record KeptFile(String collection, Path path) {}

    private final Home home;
    private final String label;
    private final List<KeptFile> kept = new ArrayList<>();
    private final List<KeptFile> unfinished = new ArrayList<>();
    private @Nullable Path folder;
    private String collection = "";
    private @Nullable FileOutputStream file;
    private Writer out = Writer.nullWriter();

    /** How much of the open file is known to be on disk. */
    private long keptLength;

    /** The folder is named by the label and the time, and is made once there is a record for it. */
    public AsideRecords(Home home, String label) {
        this.home = home;
        this.label = label;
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
            collection = id.collection();
            long earlier = kept.stream()
                    .filter(other -> other.collection().equals(collection))
                    .count();
            Path path = Files.createFile(
                    folder().resolve(collection + (earlier == 0 ? "" : "." + (earlier + 1)) + ".jsonl"));
            unfinished.add(new KeptFile(collection, path));
            file = new FileOutputStream(path.toFile());
            keptLength = 0;
            out = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
        }
        Exporter.writeLine(new Entry(id.key(), document), out);
    }

    /** Returns the folder once all that was added is on disk, or nothing if no record was added. */
    public Optional<Path> keep() throws IOException {
        sync();
        finishFile();
        collection = "";
        return Optional.ofNullable(folder);
    }

    /** As {@link #keep}, but further records go to the same file. None of them may have a key that is in it already. */
    public void sync() throws IOException {
        if (file != null) {
            out.flush();
            file.getFD().sync();
        }
        if (!unfinished.isEmpty()) {
            Durable.syncFolder(folder());
            kept.addAll(unfinished);
            unfinished.clear();
        }
        if (file != null) {
            keptLength = Files.size(kept.get(kept.size() - 1).path());
        }
    }

    /** Returns the files that are on disk. Importing them in this order puts each record back as it last was. */
    public List<KeptFile> files() {
        return List.copyOf(kept);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
            if (unfinished.isEmpty()) {
                // Half a line at the end would make the whole file unfit for import.
                try (var open =
                        new RandomAccessFile(kept.get(kept.size() - 1).path().toFile(), "rw")) {
                    open.setLength(keptLength);
                }
            }
        }
        for (KeptFile unwanted : unfinished) {
            Files.delete(unwanted.path());
        }
        if (folder != null && kept.isEmpty()) {
            Files.delete(folder);
        }
    }

    private Path folder() throws IOException {
        while (folder == null) {
            Durable.createFolder(home.aside());
            try {
                folder = Files.createDirectory(home.aside().resolve(prefix(label) + Durable.timestamp()));
                Durable.syncFolder(home.aside());
            } catch (FileAlreadyExistsException takenInTheSameMillisecond) {
                Thread.onSpinWait();
            }
        }
        return folder;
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
