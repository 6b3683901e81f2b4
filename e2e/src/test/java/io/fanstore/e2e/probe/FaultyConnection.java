package io.fanstore.e2e.probe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.backend.files.FileConnection;
import io.fanstore.backend.files.Format;
import java.io.File;
import java.io.FileWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;

/**
 * The component of a back end that keeps a copy in the text format, and misbehaves on demand. It takes its orders and
 * leaves its notes as files, so that they hold across upgrades of its bundle and reach a test in another process.
 */
public final class FaultyConnection implements Connection {
    /** The folder of the orders and the notes, in the home. */
    public static final String FOLDER = "faulty";

    /** The field that marks a document for {@link Fault#REFUSES}. */
    public static final String UNWANTED = "unwanted";

    /** A fault is in force while a file has its name. One that delays a call ignores interrupts, as a socket does. */
    public enum Fault {
        FAILS_EVERY_CALL,
        FAILS_TO_WRITE,
        REFUSES,
        WRITES_SLOWLY,
        HANGS_BEFORE_WRITING,
        HANGS_AFTER_WRITING,
        HANGS_IN_SCAN
    }

    private interface Call<T> {
        T run() throws IOException;
    }

    private static final long SLOW_WRITE = MILLISECONDS.toNanos(40);

    private Path folder;
    private FileConnection files;

    public void activate(BundleContext context, Map<String, Object> properties) {
        folder = BackendSettings.home(context::getProperty).resolve(FOLDER);
        files = new FileConnection(new Lines(), "txt", BackendSettings.of(properties, context::getProperty));
    }

    /** If the component names this method, a change of settings keeps the instance and changes its service properties. */
    public void modified() {}

    public void deactivate() throws IOException {
        files.close();
    }

    @Override
    public Position position() throws IOException {
        return alone(files::position);
    }

    @Override
    public void apply(List<Change> changes, Position position) throws IOException {
        alone(() -> {
            if (changes.isEmpty()) {
                files.apply(changes, position);
            } else {
                write(changes, position);
            }
            return position;
        });
    }

    @Override
    public Set<String> collections() throws IOException {
        return alone(files::collections);
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return alone(() -> {
            hangWhile(Fault.HANGS_IN_SCAN);
            return files.scan(collection, fromKey, limit);
        });
    }

    @Override
    public void salvage(Position position) throws IOException {
        alone(() -> {
            files.salvage(position);
            return position;
        });
    }

    private void write(List<Change> changes, Position position) throws IOException {
        if (strikes(Fault.FAILS_TO_WRITE)) {
            throw new IOException("its disk is full");
        }
        for (Change change : changes) {
            if (change instanceof Change.Put put
                    && put.document().toMap().containsKey(UNWANTED)
                    && strikes(Fault.REFUSES)) {
                throw new RecordRefusedException(put.id(), "it is unwanted");
            }
        }
        if (strikes(Fault.WRITES_SLOWLY)) {
            for (long start = System.nanoTime(); System.nanoTime() - start < SLOW_WRITE; ) {
                pause();
            }
        }
        hangWhile(Fault.HANGS_BEFORE_WRITING);
        files.apply(changes, position);
        hangWhile(Fault.HANGS_AFTER_WRITING);
    }

    /** Makes a call, and notes it if any instance in this process is in a call already. */
    private <T> T alone(Call<T> call) throws IOException {
        File mark = file("in-call-" + ProcessHandle.current().pid());
        boolean isAlone = mark.createNewFile();
        try {
            if (!isAlone) {
                try (var overlaps = new FileWriter(file("overlaps"), UTF_8, true)) {
                    overlaps.write(
                            Thread.currentThread().getStackTrace()[2].getMethodName() + " began during another call\n");
                }
            }
            if (strikes(Fault.FAILS_EVERY_CALL)) {
                throw new IOException("its server is down");
            }
            return call.run();
        } finally {
            if (isAlone) {
                mark.delete();
            }
        }
    }

    /** Tells whether a fault is in force, and if so notes that a call has met it. */
    private boolean strikes(Fault fault) throws IOException {
        if (!file(fault.name()).exists()) {
            return false;
        }
        file(fault + ".met").createNewFile();
        return true;
    }

    private void hangWhile(Fault fault) throws IOException {
        if (strikes(fault)) {
            while (file(fault.name()).exists()) {
                pause();
            }
        }
    }

    private static void pause() {
        LockSupport.parkNanos(MILLISECONDS.toNanos(10));
        Thread.interrupted();
    }

    private File file(String name) {
        return folder.resolve(name).toFile();
    }

    /** The text back end's format, whose own class its bundle does not export. */
    private static final class Lines implements Format {
        @Override
        public void read(InputStream in, Consumer<Entry> records) throws IOException {
            new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> line.split("\t", 2))
                    .forEach(fields -> records.accept(new Entry(fields[0], Document.parse(fields[1]))));
        }

        @Override
        public void write(List<Entry> records, OutputStream out) throws IOException {
            for (Entry entry : records) {
                out.write((entry.key() + "\t" + entry.document().toJson() + "\n").getBytes(UTF_8));
            }
        }
    }
}
