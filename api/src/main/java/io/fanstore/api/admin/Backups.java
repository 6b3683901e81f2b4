package io.fanstore.api.admin;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Writes the whole store as of one commit, as gzipped JSON Lines that {@code restore --backup} reads. The host registers
 * one as an OSGi service.
 *
 * <p>A backup has every write that returned before the call began, and all of a batch or none. Writes go on meanwhile,
 * however slowly the backup is taken up. A method throws {@link StorageException} if the store cannot be read.
 * Interrupting the caller cancels it.
 *
 * @since 1.1
 */
@ProviderType
public interface Backups {
    /**
     * Writes a backup to a file that only its owner can read, and returns once that is on disk. The file gets its name, in
     * place of any other file, only when it is complete.
     */
    BackupSummary write(Path file) throws IOException;

    /**
     * Writes a backup to a stream, which is flushed and left open. After a failure, a restore refuses what was written.
     *
     * @param progress is told now and then how many records have been read, and then, from zero again, how many written
     */
    BackupSummary write(OutputStream out, LongConsumer progress) throws IOException;
}
