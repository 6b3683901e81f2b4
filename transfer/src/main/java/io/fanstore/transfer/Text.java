package io.fanstore.transfer;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, which can be read from its beginning any number of times, even if it comes from a pipe. What has been
 * read is kept: the first megabyte in memory, and the rest in a scratch file.
 */
final class Text implements Closeable {
    private static final int IN_MEMORY = 1 << 20;

    private final InputStream source;
    private final byte[] head;
    private final ScratchFile rest;
    private final @Nullable Charset encoding;
    private final Notices notices;
    private boolean ended;

    Text(InputStream source, @Nullable Charset encoding, Path scratch, Notices notices) throws IOException {
        this.source = source;
        this.head = source.readNBytes(IN_MEMORY);
        this.ended = head.length < IN_MEMORY;
        this.rest = new ScratchFile(scratch);
        this.encoding = encoding;
        this.notices = notices;
    }

    /** Returns so many of the first characters, or all that there are. */
    String peek(int characters) throws IOException {
        var start = new StringWriter();
        preview(characters).transferTo(start);
        return start.toString();
    }

    /** Reads from the beginning, and reports the end of the text at a limit. */
    Preview preview(long limit) throws IOException {
        return new Preview(open(Pass.SURVEY), limit);
    }

    /** Reads from the beginning. The last pass keeps nothing, so a file that is read once needs no room on disk. */
    Reader open(Pass pass) throws IOException {
        return DecodingReader.open(new Bytes(pass), encoding, notices);
    }

    @Override
    public void close() throws IOException {
        rest.close();
    }

    private final class Bytes extends BlockInput {
        private final Pass pass;
        private long position;

        Bytes(Pass pass) {
            this.pass = pass;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count;
            if (position < head.length) {
                count = Math.min(length, head.length - (int) position);
                System.arraycopy(head, (int) position, buffer, offset, count);
            } else if (position - head.length < rest.size()) {
                count = rest.read(position - head.length, buffer, offset, length);
            } else {
                count = ended ? -1 : source.read(buffer, offset, length);
                ended = count < 0;
                if (count > 0 && pass == Pass.SURVEY) {
                    rest.append(buffer, offset, count);
                }
            }
            position += Math.max(0, count);
            return count;
        }
    }

    /** The beginning of the text. */
    static final class Preview extends Reader {
        private final Reader text;
        private long allowed;

        private Preview(Reader text, long limit) {
            this.text = text;
            this.allowed = limit;
        }

        /** Tells whether the reading has come to its limit. */
        boolean exhausted() {
            return allowed <= 0;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = exhausted() ? -1 : text.read(buffer, offset, (int) Math.min(length, allowed));
            allowed -= Math.max(0, count);
            return count;
        }

        @Override
        public void close() {}
    }
}
