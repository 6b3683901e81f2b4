package io.fanstore.host.shell.commands;

import io.fanstore.api.Document;
import io.fanstore.console.Caller;
import java.io.FilterInputStream;
import java.io.IOException;

/** The input of an import, which shows how far it has been read: as a bar if its size is known. */
final class ImportProgress extends FilterInputStream {
    private static final int WIDTH = 30;

    private final long size;
    private final Terminal terminal;
    private long bytes;
    private long records;
    private long documentBytes;

    ImportProgress(Caller.Input input, Terminal terminal) {
        super(input.stream());
        this.size = input.size();
        this.terminal = terminal;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = in.read(buffer, offset, length);
        bytes += Math.max(0, count);
        terminal.progress(this::describe);
        return count;
    }

    void countRecord(Document document) {
        documentBytes += document.size();
        // A file that is read twice has no more bytes to show, but its records still count up.
        if (++records % 1024 == 0) {
            terminal.progress(this::describe);
        }
    }

    /** Returns the size of the documents so far. */
    long documentBytes() {
        return documentBytes;
    }

    private String records() {
        return Terminal.records(records);
    }

    private String describe() {
        if (size <= 0) {
            return (bytes >> 20) + " MiB, " + records();
        }
        int percent = (int) Math.min(100, 100 * bytes / size);
        int filled = percent * WIDTH / 100;
        return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + percent + "%, " + records();
    }
}
