package io.fanstore.host.config;

import io.fanstore.host.folders.SavedText;
import io.fanstore.host.secrets.Secrets;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One setting, as a bundle's metatype XML declares it.
 *
 * @param name what a file calls it
 * @param type a metatype type, such as {@code Integer}
 * @param list whether it takes several values, with commas between them
 * @param required whether a file must set it
 * @param fallback its default, or empty
 * @param min the least number or length, or empty
 * @param max the greatest number or length, or empty
 * @param options the only values allowed, if there are any
 * @param description what it is for
 */
record Attribute(
        String name,
        String type,
        boolean list,
        boolean required,
        String fallback,
        String min,
        String max,
        List<String> options,
        String description) {

    boolean isSecret() {
        return type.equals("Password") || Secrets.isSecretName(name);
    }

    /** Returns a value as Configuration Admin should hold it. Empty if it is not one that {@link #expectation} says. */
    Optional<Object> convert(String text) {
        if (!list) {
            return convertOne(text);
        }
        var values = new ArrayList<>();
        for (String item : text.split(",", -1)) {
            if (!item.isBlank()) {
                Optional<Object> value = convertOne(SavedText.strip(item));
                if (value.isEmpty()) {
                    return value;
                }
                values.add(value.get());
            }
        }
        return Optional.of(isText() ? values.toArray(String[]::new) : values);
    }

    boolean isText() {
        return type.equals("String") || type.equals("Password");
    }

    String expectation() {
        if (!options.isEmpty()) {
            return "one of " + String.join(", ", options);
        }
        String range = (min.isEmpty() ? "" : " from " + min) + (max.isEmpty() ? "" : " up to " + max);
        return switch (type) {
            case "Boolean" -> "true or false";
            case "Char", "Character" -> "one character";
            case "Double", "Float" -> "a number" + range;
            case "Long", "Integer", "Short", "Byte" -> "a whole number" + range;
            default -> "text with a length" + range;
        };
    }

    private Optional<Object> convertOne(String text) {
        if (!options.isEmpty() && !options.contains(text)) {
            return Optional.empty();
        }
        try {
            Object value = switch (type) {
                case "Boolean" -> text.matches("(?i)true|false") ? Boolean.valueOf(text) : null;
                case "Char", "Character" -> text.length() == 1 ? Character.valueOf(text.charAt(0)) : null;
                case "Double" -> Double.valueOf(new BigDecimal(text).doubleValue());
                case "Float" -> Float.valueOf(new BigDecimal(text).floatValue());
                case "Long" -> Long.valueOf(text);
                case "Integer" -> Integer.valueOf(text);
                case "Short" -> Short.valueOf(text);
                case "Byte" -> Byte.valueOf(text);
                default -> text;
            };
            boolean inRange = value instanceof Number
                    ? isInRange(new BigDecimal(text))
                    : !isText() || isInRange(BigDecimal.valueOf(text.length()));
            return Optional.ofNullable(inRange ? value : null);
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }

    private boolean isInRange(BigDecimal number) {
        return (min.isEmpty() || number.compareTo(new BigDecimal(min)) >= 0)
                && (max.isEmpty() || number.compareTo(new BigDecimal(max)) <= 0);
    }
}
