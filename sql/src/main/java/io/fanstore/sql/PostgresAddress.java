package io.fanstore.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a PostgreSQL database is, and how to log in.
 *
 * <p>The driver quotes a URL in its errors and logs, so it gets only the part that can hold no secret, and the rest as
 * properties. For the same reason no message here quotes the setting.
 */
public final class PostgresAddress {

    public static final String FORM = "jdbc:postgresql://HOST:PORT/DATABASE";

    private static final Pattern URL =
            Pattern.compile("(jdbc:postgresql://[-\\w.:,\\[\\]]+/[^/?@;&=\\s]*)(?:\\?(.*))?");

    private final String url;
    private final Properties options = new Properties();

    private PostgresAddress(String url) {
        this.url = url;
    }

    /** Reads a URL. The advice is added to the message for one of the wrong form. */
    public static PostgresAddress parse(String setting, String advice) throws IOException {
        Matcher parts = URL.matcher(setting.strip());
        if (!parts.matches()) {
            throw new IOException("the setting url must have the form " + FORM
                    + ", with user and password as settings of their own" + advice);
        }
        var address = new PostgresAddress(parts.group(1));
        for (String option : requireNonNullElse(parts.group(2), "").split("&", -1)) {
            String[] pair = option.split("=", 2);
            String value = pair.length == 2 ? pair[1] : "";
            if (value.toLowerCase(Locale.ROOT).contains("password=")) {
                throw new IOException("the options in the setting url must have & between them");
            }
            try {
                address.set(pair[0], URLDecoder.decode(value, UTF_8));
            } catch (IllegalArgumentException quotesTheValue) {
                throw new IOException("an option in the setting url has a % that begins no escape: write it as %25");
            }
        }
        return address;
    }

    public void set(String option, String value) {
        options.setProperty(option, value);
    }

    public String url() {
        return url;
    }

    public Properties options() {
        return options;
    }
}
