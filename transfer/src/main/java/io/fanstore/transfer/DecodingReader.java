package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a file strictly: a byte that is not text is refused with its line, and never replaced.
 *
 * <p>UTF-8 and Windows-1252 agree on ASCII, so the choice between them waits for the first byte on which they differ,
 * however late in the file that comes.
 */
final class DecodingReader extends Reader {
    private static final int BUFFER = 1 << 16;

    private final InputStream source;
    private final Consumer<String> notices;
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
    private final CharBuffer text = CharBuffer.allocate(BUFFER).flip();
    private CharsetDecoder decoder = US_ASCII.newDecoder();
    private boolean decided;
    private boolean codePageGuessed;
    private boolean ended;
    private long line = 1;
    private char previous;

    private DecodingReader(InputStream source, Consumer<String> notices) {
        this.source = source;
        this.notices = notices;
    }

    /** Starts on a file. A byte-order mark outranks the encoding that the user gave. */
    static Reader open(InputStream source, @Nullable Charset given, Consumer<String> notices) throws IOException {
        var reader = new DecodingReader(source, notices);
        reader.fill();
        Optional<Charset> marked = Encodings.takeMark(reader.bytes);
        if (marked.isPresent()) {
            reader.use(marked.get());
            if (given != null && !marked.get().name().startsWith(given.name())) {
                notices.accept("reading it as " + marked.get() + ", as its byte-order mark says, and not as " + given);
            }
        } else if (given != null && !given.equals(StandardCharsets.UTF_16)) {
            reader.use(given);
        } else {
            Encodings.unmarkedUtf16(reader.bytes)
                    .or(() -> Optional.ofNullable(given))
                    .ifPresent(charset -> {
                        reader.use(charset);
                        notices.accept("reading it as " + charset + "; if that is wrong, give --encoding");
                    });
        }
        return reader;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        while (!text.hasRemaining()) {
            if (ended && !bytes.hasRemaining()) {
                return -1;
            }
            decodeMore();
        }
        int count = Math.min(length, text.remaining());
        text.get(buffer, offset, count);
        return count;
    }

    private void decodeMore() throws IOException {
        fill();
        text.clear();
        CoderResult result = decoder.decode(bytes, text, ended);
        text.flip();
        inspect();
        if (!result.isError()) {
            return;
        }
        if (decided) {
            throw new RefusedFileException("line %d is not %s text (byte 0x%02X): mend it, or give --encoding"
                    .formatted(line, decoder.charset(), bytes.get(bytes.position())));
        }
        fill();
        codePageGuessed = !Encodings.isMostlyUtf8(bytes, ended);
        use(codePageGuessed ? Encodings.WINDOWS_1252 : UTF_8);
        if (codePageGuessed) {
            notices.accept("line " + line + " is not UTF-8, so reading it as Windows-1252; if letters come out wrong,"
                    + " give --encoding");
        }
    }

    private void inspect() {
        char[] chars = text.array();
        for (int i = 0, end = text.limit(); i < end; i++) {
            char c = chars[i];
            if (c == '\r' || (c == '\n' && previous != '\r')) {
                line++;
            } else if (codePageGuessed && Encodings.isMisreadUtf8(previous, c)) {
                throw new RefusedFileException("line " + line + " looks like UTF-8, and other text in the file is not:"
                        + " save it all in one encoding, or give --encoding");
            }
            previous = c;
        }
    }

    private void use(Charset charset) {
        decoder = charset.newDecoder();
        decided = true;
    }

    private void fill() throws IOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("the import was cancelled");
        }
        if (!ended) {
            bytes.compact();
            bytes.position(bytes.position() + source.readNBytes(bytes.array(), bytes.position(), bytes.remaining()));
            ended = bytes.hasRemaining();
            bytes.flip();
        }
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
