package io.fanstore.transfer;

import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/** Text whose beginning can be read any number of times before it is read for good, as a pipe's cannot. */
final class Lookahead {
    private static final int CHUNK = 8192;

    private final Reader source;
    private final List<String> chunks = new ArrayList<>();

    Lookahead(Reader source) {
        this.source = source;
    }

    /** Returns at least so many of the first characters, or all that there are. */
    String peek(int characters) throws IOException {
        var start = new StringWriter();
        preview(characters).transferTo(start);
        return start.toString();
    }

    /** Reads from the beginning, and reports the end of the text soon after a limit. */
    Replay preview(long limit) {
        return new Replay(limit, true);
    }

    /** Reads all of the text, for the last time. */
    Reader all() {
        return new Replay(Long.MAX_VALUE, false);
    }

    /** One reading of the text. Closing it leaves the source open. */
    final class Replay extends Reader {
        private final boolean keep;
        private long allowed;
        private int chunk;
        private int offset;

        private Replay(long limit, boolean keep) {
            this.allowed = limit;
            this.keep = keep;
        }

        /** Tells whether the reading has come to its limit. */
        boolean exhausted() {
            return allowed <= 0;
        }

        @Override
        public int read(char[] buffer, int at, int length) throws IOException {
            if (chunk == chunks.size() && !keep) {
                chunks.clear();
                chunk = 0;
                return source.read(buffer, at, length);
            }
            if (exhausted() || (chunk == chunks.size() && !fetch())) {
                return -1;
            }
            String text = chunks.get(chunk);
            int count = Math.min(length, text.length() - offset);
            text.getChars(offset, offset + count, buffer, at);
            offset += count;
            allowed -= count;
            if (offset == text.length()) {
                chunk++;
                offset = 0;
            }
            return count;
        }

        private boolean fetch() throws IOException {
            char[] buffer = new char[CHUNK];
            int count = source.read(buffer);
            return count > 0 && chunks.add(new String(buffer, 0, count));
        }

        @Override
        public void close() {}
    }
}
