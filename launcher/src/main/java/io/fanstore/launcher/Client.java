package io.fanstore.launcher;

import static java.util.Objects.requireNonNull;

import io.fanstore.console.DraftFile;
import io.fanstore.console.FileNames;
import java.io.Closeable;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A connection to a host. The host's commands use this process's streams and files through it. */
final class Client implements Closeable {

    record Answer(int status, List<String> completions) {}

    private static final int CHUNK = 256 << 10;

    private final Wire wire;
    private final Stdio stdio;
    private final List<String> hello;
    private InputStream input = InputStream.nullInputStream();
    private @Nullable DraftFile output;

    private Client(Wire wire, Stdio stdio, List<String> hello) {
        this.wire = wire;
        this.stdio = stdio;
        this.hello = hello;
    }

    /** Returns null if no host is taking commands. */
    static @Nullable Client connect(HomeFolder home, Stdio stdio) throws IOException {
        Wire wire = Wire.connect(home.socket());
        if (wire == null) {
            return null;
        }
        Frame hello = wire.receive();
        List<String> caller = List.of(
                System.getProperty("user.dir"),
                Boolean.toString(stdio.isTerminal(1)),
                Boolean.toString(stdio.isTerminal(2)));
        if (hello == null || !trySend(wire, Frame.of(Frame.CALLER, caller))) {
            wire.close();
            return null;
        }
        var client = new Client(wire, stdio, hello.texts());
        if (!client.hello.get(0).equals(Frame.PROTOCOL)) {
            wire.close();
            throw new IOException("the host is of another release of Fanstore: end process " + client.hostProcess()
                    + " and try again");
        }
        return client;
    }

    Host.Kind hostKind() {
        return Host.Kind.valueOf(hello.get(1));
    }

    String hostProcess() {
        return hello.get(2);
    }

    /** Makes a request, and returns null if the host went away without having begun it. */
    @Nullable
    Answer ask(Frame request) throws IOException {
        if (!trySend(wire, request) || wire.receive() == null) {
            return null;
        }
        try {
            for (Frame frame = wire.receive(); frame != null; frame = wire.receive()) {
                switch (frame.type()) {
                    case Frame.OUT -> stdio.write(frame.body());
                    case Frame.ERR -> stdio.writeError(frame.body());
                    case Frame.OPEN, Frame.READ -> trySend(wire, serve(frame));
                    case Frame.CREATE, Frame.WRITE, Frame.PUBLISH -> trySend(wire, store(frame));
                    case Frame.LIST ->
                        trySend(wire, Frame.of(Frame.DATA, files(frame.texts().get(0))));
                    default -> {
                        List<String> texts = frame.texts();
                        return new Answer(Integer.parseInt(texts.get(0)), texts.subList(1, texts.size()));
                    }
                }
            }
        } finally {
            closeInput();
            closeOutput();
        }
        if (request.type() == Frame.STOP) {
            return new Answer(0, List.of());
        }
        throw new IOException(
                "the host stopped before the command had ended, so a write may or may not have been made");
    }

    /** Hangs up, which cancels a command under way. Any thread may call this. */
    @Override
    public void close() {
        wire.close();
    }

    private Frame serve(Frame request) {
        String file = request.type() == Frame.OPEN ? expandTilde(request.texts().get(0)) : "the input";
        try {
            if (request.type() == Frame.READ) {
                var chunk = new byte[CHUNK];
                return new Frame(Frame.DATA, Arrays.copyOf(chunk, Math.max(0, input.read(chunk))));
            }
            closeInput();
            boolean standard = file.equals("-");
            input = standard ? stdio.in() : new FileInputStream(file);
            long size = !standard && new File(file).isFile() ? new File(file).length() : -1;
            return Frame.of(Frame.DATA, List.of(Long.toString(size)));
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage());
            boolean named = reason.startsWith(file + " (");
            return Frame.of(
                    Frame.FAILED,
                    List.of("cannot read " + file + ": "
                            + (named ? reason.substring(file.length() + 2, reason.length() - 1) : reason)));
        }
    }

    private Frame store(Frame request) {
        try {
            if (request.type() == Frame.CREATE) {
                closeOutput();
                output = new DraftFile(Path.of(expandTilde(request.texts().get(0))));
                output.discardOnExit();
            } else if (request.type() == Frame.WRITE) {
                requireNonNull(output).stream().write(request.body());
            } else {
                requireNonNull(output).publish();
            }
            return Frame.of(Frame.DATA, List.of());
        } catch (IOException | InvalidPathException e) {
            return Frame.of(Frame.FAILED, List.of(String.valueOf(e.getMessage())));
        }
    }

    private static List<String> files(String typed) {
        return typed.startsWith("~/")
                ? FileNames.startingWith(Stdio.userFolder(), "." + typed.substring(1)).stream()
                        .map(path -> "~" + path.substring(1))
                        .toList()
                : FileNames.startingWith(Path.of("").toAbsolutePath(), typed);
    }

    private void closeOutput() throws IOException {
        try (DraftFile finished = output) {
            output = null;
        }
    }

    private static String expandTilde(String file) {
        return file.startsWith("~/") ? Stdio.userFolder() + file.substring(1) : file;
    }

    private void closeInput() throws IOException {
        if (input instanceof FileInputStream) {
            input.close();
        }
        input = InputStream.nullInputStream();
    }

    private static boolean trySend(Wire wire, Frame frame) {
        try {
            wire.send(frame);
            return true;
        } catch (IOException gone) {
            return false;
        }
    }
}
