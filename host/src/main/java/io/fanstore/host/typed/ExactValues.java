package io.fanstore.host.typed;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.InputCoercionException;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.UUID;
import java.util.function.Function;

/**
 * Keeps Jackson from guessing, where it has no setting for that. Left alone it reads the number 1815 as a day in 1974,
 * milliseconds as seconds, and 200 as the byte -56.
 */
final class ExactValues {
    private ExactValues() {}

    /** Reads times and UUIDs from their standard text only. */
    static SimpleModule texts() {
        var module = new SimpleModule("exact texts");
        add(module, Instant.class, Instant::parse);
        add(module, LocalDate.class, LocalDate::parse);
        add(module, LocalTime.class, LocalTime::parse);
        add(module, LocalDateTime.class, LocalDateTime::parse);
        add(module, OffsetTime.class, OffsetTime::parse);
        add(module, OffsetDateTime.class, OffsetDateTime::parse);
        add(module, ZonedDateTime.class, ZonedDateTime::parse);
        add(module, YearMonth.class, YearMonth::parse);
        add(module, MonthDay.class, MonthDay::parse);
        add(module, Duration.class, Duration::parse);
        add(module, Period.class, Period::parse);
        add(module, UUID.class, ExactValues::uuid);
        return module;
    }

    /** Refuses a number that is too large for its type. Jackson itself does so for short, int and long. */
    static JsonParser numbers(JsonParser json) {
        return new JsonParserDelegate(json) {
            @Override
            public byte getByteValue() throws IOException {
                byte value = super.getByteValue();
                requireInRange(value == getIntValue(), byte.class);
                return value;
            }

            @Override
            public float getFloatValue() throws IOException {
                float value = super.getFloatValue();
                requireInRange(Float.isFinite(value), float.class);
                return value;
            }

            @Override
            public double getDoubleValue() throws IOException {
                double value = super.getDoubleValue();
                requireInRange(Double.isFinite(value), double.class);
                return value;
            }

            private void requireInRange(boolean fits, Class<?> type) throws InputCoercionException {
                if (!fits) {
                    throw new InputCoercionException(this, "out of range", currentToken(), type);
                }
            }
        };
    }

    private static UUID uuid(String text) {
        UUID id = UUID.fromString(text);
        if (!id.toString().equalsIgnoreCase(text)) {
            throw new IllegalArgumentException("a UUID has 32 digits");
        }
        return id;
    }

    private static <T> void add(SimpleModule module, Class<T> type, Function<String, T> parser) {
        module.addDeserializer(type, new JsonDeserializer<T>() {
            @Override
            public T deserialize(JsonParser json, DeserializationContext context) throws IOException {
                if (!json.hasToken(JsonToken.VALUE_STRING)) {
                    throw MismatchedInputException.from(json, type, "it is not text");
                }
                try {
                    return parser.apply(json.getText());
                } catch (DateTimeException | IllegalArgumentException e) {
                    throw MismatchedInputException.from(json, type, e.getMessage());
                }
            }
        });
    }
}
