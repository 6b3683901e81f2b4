package io.fanstore.host.shell.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.StorageException;
import io.fanstore.console.Caller;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The caller of a command, as the command writes to them: results, messages and a line of progress. */
public final class Terminal {

    private static final long REDRAW_NANOS = MILLISECONDS.toNanos(100);
    private static final String CLEAR_LINE = "\r\033[K";
    private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\u2028\\u2029]+");

    private final Caller caller;
    private final Syntax syntax;
    private final Writer out;
    private long drawnAt = System.nanoTime();
    private boolean drawn;

    public Terminal(Caller caller) {
        this(caller, Syntax.SHELL);
    }

    Terminal(Caller caller, Syntax syntax) {
        this.caller = caller;
        this.syntax = syntax;
        this.out = new OutputStreamWriter(caller.out(), UTF_8);
    }

    /** Makes text from anywhere safe to show as one line. */
    static String oneLine(String text) {
        return CONTROLS.matcher(text).replaceAll(" ");
    }

    static String records(long count) {
        return count + (count == 1 ? " record" : " records");
    }

    Caller caller() {
        return caller;
    }

    Syntax syntax() {
        return syntax;
    }

    /** Standard output, flushed when the command ends. */
    Writer out() {
        return out;
    }

    /** Prints a line of results. */
    public void println(String line) throws IOException {
        clearProgress();
        out.write(line);
        out.write('\n');
    }

    /** Prints a line of results that holds text from anywhere, from a place that cannot throw IOException. */
    void show(String line) {
        try {
            println(oneLine(line));
        } catch (IOException e) {
            throw new StorageException("the output could not be written", e);
        }
    }

    /** Prints a one-line message on standard error. */
    public void say(String message) {
        clearProgress();
        flush();
        toErr(oneLine(message) + "\n");
    }

    /** Passes on the results so far, if anyone still reads them. */
    void flush() {
        try {
            out.flush();
        } catch (IOException readerGone) {
            // The command finds that out when it ends.
        }
    }

    /** Shows how far the command has come, if a person is watching. Cheap enough to call for every record. */
    void progress(Supplier<String> text) {
        if (caller.errIsTerminal() && System.nanoTime() - drawnAt >= REDRAW_NANOS) {
            toErr(CLEAR_LINE + oneLine(text.get()));
            drawnAt = System.nanoTime();
            drawn = true;
        }
    }

    /** Returns a listener that shows a count of records as progress. */
    LongConsumer counter(String doing) {
        return count -> progress(() -> doing + ": " + records(count));
    }

    public void finish() throws IOException {
        clearProgress();
        out.flush();
    }

    private void clearProgress() {
        if (drawn) {
            drawn = false;
            toErr(CLEAR_LINE);
        }
    }

    private void toErr(String text) {
        try {
            caller.err().write(text.getBytes(UTF_8));
            caller.err().flush();
        } catch (IOException callerGone) {
            // There is nobody left to tell.
        }
    }
}
