package io.fanstore.host.journal.sqlite;

import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a draft could not take over. It is kept in a scratch file, since it may name every record of the store. */
final class UnreadableList {

    private final Path file;
    private @Nullable DataOutputStream out;
    private long count;

    UnreadableList(Path file) {
        this.file = file;
    }

    void add(Unreadable unreadable) {
        try {
            if (out == null) {
                out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
            }
            out.writeLong(unreadable.first());
            out.writeLong(unreadable.last());
            out.writeUTF(unreadable.id().map(RecordId::collection).orElse(""));
            out.writeUTF(unreadable.id().map(RecordId::key).orElse(""));
            out.writeUTF(String.join("\n", unreadable.refusedBy()));
            count++;
        } catch (IOException e) {
            throw failed(e);
        }
    }

    void forEach(Consumer<Unreadable> listener) {
        if (out == null) {
            return;
        }
        try (var in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
            out.flush();
            for (long n = 0; n < count; n++) {
                long first = in.readLong();
                long last = in.readLong();
                String collection = in.readUTF();
                String key = in.readUTF();
                listener.accept(new Unreadable(
                        first,
                        last,
                        key.isEmpty() ? Optional.empty() : Optional.of(new RecordId(collection, key)),
                        Set.copyOf(in.readUTF().lines().toList())));
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    void close() {
        try {
            if (out != null) {
                out.close();
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    private StorageException failed(IOException e) {
        return new StorageException("the scratch file " + file + " failed: check the disk (" + e + ")", e);
    }
}
