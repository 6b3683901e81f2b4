package io.fanstore.host.journal;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A compressed scratch file of changes, which are all added and then read once in the same order. The system deletes it
 * when it is closed, or when the process dies.
 */
public final class ChangeFile implements Closeable {
    private static final int BUFFER = 32 << 10;
    /** Stands for the size of the document in a deletion. */
    private static final int DELETED = -1;

    private final FileChannel channel;
    private final Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    private final Inflater inflater = new Inflater();
    private final DeflaterOutputStream compressed;
    private final DataOutputStream out;
    private DataInputStream in = new DataInputStream(InputStream.nullInputStream());
    private long unread;
    private @Nullable RecordId next;

    /** Makes an empty file in a folder, which it creates if need be. */
    public ChangeFile(Path folder) throws IOException {
        Path file = Files.createTempFile(Files.createDirectories(folder), "changes-", ".tmp");
        channel = FileChannel.open(file, READ, WRITE, DELETE_ON_CLOSE);
        compressed = new DeflaterOutputStream(Channels.newOutputStream(channel), deflater, BUFFER);
        out = new DataOutputStream(new BufferedOutputStream(compressed, BUFFER));
    }

    public void add(Change change) throws IOException {
        out.writeUTF(change.id().collection());
        out.writeUTF(change.id().key());
        if (change instanceof Change.Put put) {
            out.writeInt(put.document().size());
            out.write(put.document().toUtf8());
        } else {
            out.writeInt(DELETED);
        }
        unread++;
    }

    /** Ends the adding, and goes to the first change. */
    public void rewind() throws IOException {
        out.flush();
        compressed.finish();
        deflater.end();
        in = new DataInputStream(new BufferedInputStream(
                new InflaterInputStream(Channels.newInputStream(channel.position(0)), inflater, BUFFER), BUFFER));
        readNextId();
    }

    /** Returns the id of the next change, or null at the end. Its document is not in memory yet. */
    public @Nullable RecordId peek() {
        return next;
    }

    public Change take() throws IOException {
        RecordId id = requireNonNull(next);
        int size = in.readInt();
        var document = new byte[Math.max(0, size)];
        in.readFully(document);
        readNextId();
        return size == DELETED ? new Change.Delete(id) : new Change.Put(id, Document.fromTrustedUtf8(document));
    }

    @Override
    public void close() {
        deflater.end();
        inflater.end();
        try {
            channel.close();
        } catch (IOException e) {
            // Nothing in it is needed, and a failure here would make work that succeeded look as if it had failed.
        }
    }

    private void readNextId() throws IOException {
        next = unread-- > 0 ? new RecordId(in.readUTF(), in.readUTF()) : null;
    }
}
