package io.fanstore.console;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;

/** Whoever runs a command, usually in another process: their streams and their files. Text is UTF-8. */
public interface Caller {

    /** Standard output, for results. Writing to it fails once the reader has gone. */
    OutputStream out();

    /** Standard error, for messages and progress. */
    OutputStream err();

    /** Tells whether a person is reading standard output. */
    boolean outIsTerminal();

    /** Tells whether a person is reading standard error. */
    boolean errIsTerminal();

    /** Returns the caller's working folder. */
    Path directory();

    /** Opens a file as the caller sees it, or standard input for {@code -}. A failure's message names the file. */
    Input open(String file) throws IOException;

    /**
     * Begins a file where the caller sees it, which only they can read. A failure's message names the file. The default
     * suits a caller in this process.
     */
    default Output create(String file) throws IOException {
        return new DraftFile(directory().resolve(file));
    }

    /** Lists the caller's files, as {@link FileNames#startingWith} does. The default suits a caller in this process. */
    default List<String> files(String typed) throws IOException {
        return FileNames.startingWith(directory(), typed);
    }

    /** A file that is being written. Closing it before {@link #publish} discards it. */
    interface Output extends Closeable {
        OutputStream stream();

        /** Gives the file its name, in place of any other file, and returns once it is on disk. */
        void publish() throws IOException;
    }

    /**
     * An open file.
     *
     * @param stream its bytes
     * @param size how many there are, or -1 if that is not known
     */
    record Input(InputStream stream, long size) implements Closeable {
        @Override
        public void close() throws IOException {
            stream.close();
        }
    }
}
