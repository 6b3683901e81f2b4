package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One message between a client and a host.
 *
 * <p>The host says {@link #HELLO}, and the client {@link #CALLER}. The client then makes requests, one at a time. The
 * host answers each with {@link #ACCEPTED}, any number of outputs and requests for input, and {@link #EXIT}. A request
 * that was not accepted has not been run, and may be made again of another host.
 *
 * @param type one of the constants here
 * @param body bytes, or for most types a list of texts
 */
@SuppressWarnings("ArrayRecordComponent") // Frames are never compared.
record Frame(byte type, byte[] body) {

    /** Changes when a client can no longer talk to a host that an earlier release started. */
    static final String PROTOCOL = "1";

    /** From the host: the protocol, the kind of host, and its process id. */
    static final byte HELLO = 'H';

    /** From the client: its folder, and whether its output and its errors go to a terminal. */
    static final byte CALLER = 'C';

    /** A request: the words of a command. */
    static final byte RUN = 'R';

    /** A request: a line of the shell. */
    static final byte EXECUTE = 'X';

    /** A request: the index of the cursor, and the line that is being typed. Release 1.0.0 sent words, as {@code T}. */
    static final byte COMPLETE = 'K';

    /** A request to stop the host, which answers by hanging up when it has. */
    static final byte STOP = 'S';

    static final byte ACCEPTED = 'A';
    static final byte OUT = '1';
    static final byte ERR = '2';

    /** From the host: the name of a file to open, in place of any other. The client answers with its size. */
    static final byte OPEN = 'O';

    /** From the host: a request for more of the open file. The client answers with bytes, and none at the end. */
    static final byte READ = 'M';

    /** From the host: the name of a file to write. The client answers this and the next two with no bytes. */
    static final byte CREATE = 'N';
    /** From the host: more bytes for that file. */
    static final byte WRITE = 'W';
    /** From the host: the file is complete. One that is not when the request ends is discarded. */
    static final byte PUBLISH = 'P';

    /** From the host: the start of a path. The client answers with the paths that begin so. */
    static final byte LIST = 'L';

    static final byte DATA = 'D';

    /** From the client, instead of {@link #DATA}: why it could not. */
    static final byte FAILED = 'F';

    /** From the host: the exit status, then for {@link #COMPLETE} the new text before the cursor and any choices. */
    static final byte EXIT = 'E';

    static Frame of(byte type, List<String> texts) {
        var body = new ByteArrayOutputStream();
        for (String text : texts) {
            byte[] bytes = text.getBytes(UTF_8);
            body.writeBytes(
                    ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
            body.writeBytes(bytes);
        }
        return new Frame(type, body.toByteArray());
    }

    List<String> texts() {
        var texts = new ArrayList<String>();
        for (var rest = ByteBuffer.wrap(body); rest.hasRemaining(); ) {
            var bytes = new byte[rest.getInt()];
            rest.get(bytes);
            texts.add(new String(bytes, UTF_8));
        }
        return texts;
    }
}
