package io.fanstore.host.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.host.secrets.Secrets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Passes output on with its secrets hidden. A secret may arrive in pieces, so a line is held until it ends, whoever
 * flushes. A line with no secret keeps its bytes, text or not.
 */
final class MaskedOutput extends OutputStream {

    private final OutputStream target;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private boolean suspended;

    MaskedOutput(OutputStream target) {
        this.target = target;
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
        if (suspended) {
            target.write(bytes, offset, length);
            return;
        }
        for (int i = offset; i < offset + length; i++) {
            line.write(bytes[i]);
            if (bytes[i] == '\n') {
                release();
            }
        }
    }

    @Override
    public synchronized void flush() throws IOException {
        target.flush();
    }

    /** Lets everything through untouched until {@link #finish}. */
    synchronized void suspend() throws IOException {
        release();
        suspended = true;
    }

    /** Passes on a last line that has no end. The stream can be used again. */
    synchronized void finish() throws IOException {
        suspended = false;
        release();
        target.flush();
    }

    private void release() throws IOException {
        byte[] bytes = line.toByteArray();
        line.reset();
        String text = new String(bytes, UTF_8);
        String masked = Secrets.mask(text);
        target.write(masked.equals(text) ? bytes : masked.getBytes(UTF_8));
    }
}
