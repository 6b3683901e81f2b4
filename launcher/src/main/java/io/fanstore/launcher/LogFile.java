package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.logging.ErrorManager;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** A home's rotating log. */
final class LogFile implements AutoCloseable {

    /** Keeps logs open during shutdown. The default manager closes them at once, while the host is still stopping. */
    public static final class KeptOpen extends LogManager {
        @Override
        public void reset() {}
    }

    /**
     * Stays with its logger until the host has stopped. The default log manager removes and closes every handler when an
     * application resets its logging, and when the JVM begins to exit, which is before Spring closes its beans.
     */
    private final class LastingHandler extends FileHandler {
        LastingHandler(String pattern) throws IOException {
            super(pattern, FILE_BYTES, FILES, true);
        }

        @Override
        public synchronized void close() {
            captured.removeHandler(this);
            if (isClosed) {
                super.close();
            } else {
                captured.addHandler(this);
            }
        }
    }

    private static final int FILE_BYTES = 5 << 20;
    private static final int FILES = 5;

    private final Logger logger;
    private final Logger captured;
    private final FileHandler file;
    private volatile boolean isClosed;

    /** With {@code wholeProcess}, whatever any library logs goes to the file too, and no longer to the console. */
    LogFile(HomeFolder home, boolean wholeProcess) throws IOException {
        // The host and http bundles find this logger by the same name.
        logger = Logger.getLogger("io.fanstore.home." + home.root().toString().replace('.', '_'));
        captured = wholeProcess ? Logger.getLogger("") : logger;
        Files.createDirectories(home.log());
        file = new LastingHandler(home.log().toString().replace("%", "%%") + "/fanstore.%g.log");
        file.setEncoding(UTF_8.name());
        file.setFormatter(new Line());
        file.setErrorManager(new ErrorManager() {
            @Override
            public void error(String message, Exception cause, int code) {
                // On a full disk the entry is lost. The default would print a stack trace to standard error.
            }
        });
        if (!wholeProcess) {
            // The application's own level must not empty this log, or fill it with Jetty's dumps of requests and their
            // tokens.
            logger.setLevel(Level.INFO);
            file.setLevel(Level.INFO);
        }
        Arrays.stream(captured.getHandlers()).filter(handler -> wholeProcess).forEach(captured::removeHandler);
        captured.setUseParentHandlers(false);
        captured.addHandler(file);
    }

    Logger logger() {
        return logger;
    }

    @Override
    public void close() {
        isClosed = true;
        file.close();
    }

    private static final class Line extends Formatter {
        @Override
        public String format(LogRecord entry) {
            var text = new StringWriter();
            text.append(entry.getInstant().truncatedTo(ChronoUnit.MILLIS).toString())
                    .append(' ')
                    .append(entry.getLevel().getName())
                    .append(' ')
                    .append(formatMessage(entry))
                    .append('\n');
            if (entry.getThrown() != null) {
                entry.getThrown().printStackTrace(new PrintWriter(text));
            }
            return text.toString();
        }
    }
}
