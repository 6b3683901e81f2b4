package io.fanstore.console;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A new file in this process's file system. It is written under a hidden name in the same folder, for its owner only, and
 * is renamed once it is complete and on disk. A failure's message names the file.
 */
public final class DraftFile implements Caller.Output {
    private final Path named;
    private final Path target;
    private final Path draft;
    private final FileOutputStream out;

    /** Begins a file. A symbolic link to a file stays, and that file is replaced. */
    public DraftFile(Path file) throws IOException {
        named = file;
        try {
            if (Files.exists(file) && !Files.isRegularFile(file)) {
                throw new IOException(Files.isDirectory(file) ? "it is a folder" : "it is not a regular file");
            }
            target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
            // A temporary file is for its owner only from the start.
            draft = Files.createTempFile(folder(), ".fanstore-", ".tmp");
            out = new FileOutputStream(draft.toFile());
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Has the unfinished file deleted if a signal ends the process. The process remembers that for as long as it runs. */
    public void discardOnExit() {
        draft.toFile().deleteOnExit();
    }

    @Override
    public OutputStream stream() {
        return new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                try {
                    out.write(bytes, offset, length);
                } catch (IOException e) {
                    throw failure(e);
                }
            }
        };
    }

    @Override
    public void publish() throws IOException {
        try {
            out.getFD().sync();
            out.close();
            Files.move(draft, target, ATOMIC_MOVE);
            syncFolder();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() throws IOException {
        try {
            out.close();
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Windows and some file systems cannot sync a folder, and nobody can sync one that they may write but not read. */
    private void syncFolder() throws IOException {
        if (File.separatorChar == '/' && Files.isReadable(folder())) {
            try (var channel = AsynchronousFileChannel.open(folder())) {
                channel.force(true);
            } catch (IOException e) {
                if (!String.valueOf(e.getMessage())
                        .matches("(Invalid argument|Bad file descriptor|Operation not supported).*")) {
                    throw e;
                }
            }
        }
    }

    private Path folder() {
        return requireNonNull(target.getParent());
    }

    private IOException failure(IOException e) {
        String reason = e.getMessage();
        if (e instanceof NoSuchFileException) {
            reason = "its folder does not exist";
        } else if (e instanceof AccessDeniedException) {
            reason = "permission to write in its folder is denied";
        } else if (e instanceof FileSystemException refusal && refusal.getReason() != null) {
            reason = refusal.getReason();
        }
        return new IOException("cannot write " + named + ": " + reason, e);
    }
}
