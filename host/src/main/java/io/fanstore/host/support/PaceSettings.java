package io.fanstore.host.support;

import io.fanstore.api.backend.Connection;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The settings that say how long a back end's follower may rest.
 *
 * @param writeBudget the bytes a second that the back end should write at most
 * @param maxLag how old a write that its copy lacks may become, whatever the budget says
 */
public record PaceSettings(long writeBudget, Duration maxLag) {

    public static final PaceSettings DEFAULT = new PaceSettings(5_000_000, Duration.ofSeconds(60));

    private static final String NUMBER = "([0-9]{1,3}(?:,[0-9]{3})+|[0-9]+(?:\\.[0-9]+)?|\\.[0-9]+)\\s*";
    private static final String RATE = NUMBER + "(?:([kmgt])(i)?)?(?:b|bytes?)?(?:\\s*/\\s*s(?:ec|econd)?)?";
    private static final String TIME = NUMBER + "(?:(s|secs?|seconds?)|(m|mins?|minutes?)|(h|hours?))?";

    /** A smaller number is most likely one that lacks its unit. */
    private static final long LEAST_BUDGET = 1_000;

    private static final Duration LEAST_LAG = Duration.ofSeconds(1);
    private static final Duration GREATEST_LAG = Duration.ofHours(24);

    /** Reads a back end's properties. A bad value is told to {@code faults}, and leaves that setting at its default. */
    public static PaceSettings of(Map<String, ?> properties, Consumer<String> faults) {
        PaceSettings settings = DEFAULT;
        for (String name : new String[] {Connection.WRITE_BUDGET, Connection.MAX_LAG}) {
            Object value = properties.get(name);
            try {
                settings = value == null ? settings : settings.with(name, value.toString());
            } catch (IllegalArgumentException e) {
                faults.accept(e.getMessage() + ", not \"" + value + "\"");
            }
        }
        return settings;
    }

    /**
     * Returns these settings with one changed, or as they are if the name is that of neither.
     *
     * @throws IllegalArgumentException with a message that says what the value must be
     */
    public PaceSettings with(String name, String value) {
        String text = value.strip().toLowerCase(Locale.ROOT);
        return switch (name) {
            case Connection.WRITE_BUDGET -> new PaceSettings(parseBudget(text), maxLag);
            case Connection.MAX_LAG -> new PaceSettings(writeBudget, parseLag(text));
            default -> this;
        };
    }

    private static long parseBudget(String text) {
        if (text.equals("unlimited")) {
            return Long.MAX_VALUE;
        }
        Matcher rate = Pattern.compile(RATE).matcher(text);
        if (rate.matches()) {
            int power = rate.group(2) == null ? 0 : "kmgt".indexOf(rate.group(2)) + 1;
            long bytes = scaled(rate.group(1), (long) Math.pow(rate.group(3) == null ? 1000 : 1024, power));
            if (bytes >= LEAST_BUDGET) {
                return bytes;
            }
        }
        throw new IllegalArgumentException(
                Connection.WRITE_BUDGET + " must be bytes a second from 1kB up, such as 500kB or 5MB, or unlimited");
    }

    private static Duration parseLag(String text) {
        Matcher time = Pattern.compile(TIME).matcher(text);
        if (time.matches()) {
            long unit = time.group(4) != null ? 3_600_000 : time.group(3) != null ? 60_000 : 1_000;
            Duration lag = Duration.ofMillis(scaled(time.group(1), unit));
            if (lag.compareTo(LEAST_LAG) >= 0 && lag.compareTo(GREATEST_LAG) <= 0) {
                return lag;
            }
        }
        throw new IllegalArgumentException(
                Connection.MAX_LAG + " must be a time from 1s up to 24h, such as 60, 90s or 5m");
    }

    private static long scaled(String number, long unit) {
        return new BigDecimal(number.replace(",", ""))
                .multiply(BigDecimal.valueOf(unit))
                .min(BigDecimal.valueOf(Long.MAX_VALUE))
                .longValue();
    }
}
