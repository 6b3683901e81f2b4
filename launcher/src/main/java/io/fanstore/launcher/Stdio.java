package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The process's own streams, as bytes, so that they do not depend on the locale, and Gogo cannot replace them. */
final class Stdio {

    /** The program that was reading standard output has closed it, as {@code head} does. */
    static final class ReaderGoneException extends IOException {}

    /** A document of the largest size, with room for its command. */
    private static final int MAX_LINE = 17 << 20;

    private final InputStream in = new BufferedInputStream(new FileInputStream(FileDescriptor.in));
    private final OutputStream out = new FileOutputStream(FileDescriptor.out);
    private final OutputStream err = new FileOutputStream(FileDescriptor.err);

    /** The numbers of the streams that are terminals, from the start script. Java cannot tell for each by itself. */
    private final String terminals = System.getProperty("fanstore.terminals");

    private long lines;
    private boolean inputIsTaken;

    /** Prefers {@code $HOME}, as other tools do, to the account's entry that Java reads. */
    static Path userFolder() {
        String home = File.separatorChar == '/' ? System.getenv("HOME") : null;
        return Path.of(home == null || home.isEmpty() ? System.getProperty("user.home") : home);
    }

    /** Refuses arguments that are not UTF-8. Only Linux shows their original bytes, so elsewhere they pass. */
    static void checkArguments(List<String> arguments) throws IOException {
        for (String argument : arguments) {
            if (argument.indexOf('\uFFFD') >= 0 && Files.isReadable(Path.of("/proc/self/cmdline"))) {
                decode(Files.readAllBytes(Path.of("/proc/self/cmdline")), "an argument");
            }
        }
    }

    /** Keeps standard input for the line editor. A command that read it could not be cancelled. */
    void takeInput() {
        inputIsTaken = true;
    }

    InputStream in() throws IOException {
        if (inputIsTaken) {
            throw new IOException("the shell is reading standard input, so give a file");
        }
        return in;
    }

    boolean isTerminal(int descriptor) {
        return terminals != null ? terminals.indexOf('0' + descriptor) >= 0 : hasConsole();
    }

    boolean isInteractive() {
        return isTerminal(0) && isTerminal(1);
    }

    /** Returns the next line of standard input, or null at its end. */
    @Nullable
    String readLine() throws IOException {
        var line = new ByteArrayOutputStream();
        int b = in.read();
        if (b < 0) {
            return null;
        }
        lines++;
        for (; b >= 0 && b != '\n'; b = in.read()) {
            if (line.size() == MAX_LINE) {
                throw new IOException("a document is at most 16 MiB, and line " + lines + " is longer");
            }
            line.write(b);
        }
        String text = decode(line.toByteArray(), "line " + lines);
        return lines == 1 && text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    void write(byte[] bytes) throws IOException {
        try {
            out.write(bytes);
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage());
            throw reason.toLowerCase(Locale.ROOT).contains("pipe") || isPipe()
                    ? new ReaderGoneException()
                    : new IOException("the output could not be written: " + reason, e);
        }
    }

    void println(String line) throws IOException {
        write((line + "\n").getBytes(UTF_8));
    }

    /** Lets the next program in a pipeline see the end of its input, while this one still has a host to stop. */
    void closeOut() throws IOException {
        out.close();
    }

    void writeError(byte[] bytes) {
        try {
            err.write(bytes);
        } catch (IOException e) {
            // With standard error closed, the failure cannot be reported.
        }
    }

    void say(String message) {
        writeError((message + "\n").getBytes(UTF_8));
    }

    /** Tells whether standard output is a pipe. The message for a broken pipe may be translated, so it is not enough. */
    private static boolean isPipe() {
        try {
            return ((int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & 0xF000) == 0x1000;
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
            return false;
        }
    }

    /** From Java 22 there may be a console that is no terminal, and a method that says so. */
    @SuppressWarnings("SystemConsoleNull")
    private static boolean hasConsole() {
        java.io.Console console = System.console();
        try {
            return console != null
                    && (boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }

    private static String decode(byte[] bytes, String what) throws IOException {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw new IOException(
                    what + " is not UTF-8, and so was not run: convert it, or set the locale to match", e);
        }
    }
}
