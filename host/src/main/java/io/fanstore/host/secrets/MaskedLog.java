package io.fanstore.host.secrets;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.System.Logger.Level;
import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** A log that hides secrets, in stack traces too: a driver's exception may quote its URL. */
public final class MaskedLog implements System.Logger {

    private final System.Logger log;

    public MaskedLog(System.Logger log) {
        this.log = log;
    }

    @Override
    public String getName() {
        return log.getName();
    }

    @Override
    public boolean isLoggable(Level level) {
        return log.isLoggable(level);
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (isLoggable(level)) {
            var text = new StringWriter().append(message);
            if (thrown != null) {
                thrown.printStackTrace(new PrintWriter(text.append('\n')));
            }
            log.log(level, Secrets.mask(text.toString().stripTrailing()));
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        String message = values == null || values.length == 0 ? format : MessageFormat.format(format, values);
        log(level, bundle, message, (Throwable) null);
    }
}
