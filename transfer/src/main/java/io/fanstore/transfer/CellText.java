package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.jspecify.annotations.Nullable;

/** Turns a workbook's cells into text. A date is stored as a count of days, which only the cell's format tells from a number. */
final class CellText {
    /** How a workbook writes a character that XML cannot hold. */
    private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-Fa-f]{4})_");

    /** The parts of a format that are shown as they stand, or that choose a colour or a locale. */
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?!(h+|m+|s+)])[^]]*]|general|e[-+]");

    private static final Pattern WHOLE_NUMBER = Pattern.compile("-?(0|[1-9]\\d*)");
    private static final Pattern ZEROS = Pattern.compile("(0[-0 \\\\]*+)(;.*)?");
    /** A date that is stored as text. A spreadsheet has no time zones, so a Z means nothing. */
    private static final Pattern ISO_DATE =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)T(\\d\\d:\\d\\d:\\d\\d)(?:\\.0+|(\\.\\d+))?Z?");

    /** The days that programs give to a time with no date. */
    private static final Set<String> DAY_ZERO = Set.of("1899-12-30", "1899-12-31", "1904-01-01");

    private static final double LAST_DAY = 2_958_466;

    private enum Format {
        NUMBER,
        ZERO_PADDED,
        DATE,
        DATE_AND_TIME,
        TIME,
        DURATION
    }

    private final Map<String, Format> formats = new HashMap<>();
    private final Notices notices;

    CellText(Notices notices) {
        this.notices = notices;
    }

    String of(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        Object value = cell.getValue();
        if (value instanceof BigDecimal number) {
            return number(cell, number);
        }
        if (value == null && cell.getFormula() != null) {
            if (cell.getRawValue() == null) {
                throw new RefusedFileException("the formula in cell " + cell.getAddress()
                        + " has no stored value: open the workbook in a spreadsheet, and save it again");
            }
            notices.once(
                    "formula",
                    "the formula in cell " + cell.getAddress() + " has an empty value; if it should"
                            + " have another, open the workbook in a spreadsheet, and save it again");
        }
        String text = cell.getText();
        if (cell.getType() == CellType.ERROR || (cell.getFormula() != null && text.matches("#(N/A|[A-Z/0]+[!?])"))) {
            notices.once("error", "cell " + cell.getAddress() + " has the error " + text + ", which is stored as text");
        }
        if (cell.getType() == CellType.FORMULA && cell.getDataFormatId() != null) {
            text = asFormatted(text, formatOf(cell));
        }
        return !text.contains("_x")
                ? text
                : ESCAPE.matcher(text)
                        .replaceAll(escape ->
                                Matcher.quoteReplacement(String.valueOf((char) Integer.parseInt(escape.group(1), 16))));
    }

    /** Gives a date that is stored as text the same form as one that is stored as a number. Other text stays as it is. */
    private static String asFormatted(String text, Format format) {
        Matcher date = ISO_DATE.matcher(text);
        if (format == Format.NUMBER || format == Format.ZERO_PADDED || !date.matches()) {
            return text;
        }
        String day = date.group(1);
        String time = date.group(2) + requireNonNullElse(date.group(3), "");
        if (format == Format.TIME && DAY_ZERO.contains(day)) {
            return time;
        }
        return format == Format.DATE && time.equals("00:00:00") ? day : day + "T" + time;
    }

    private Format formatOf(Cell cell) {
        return formats.computeIfAbsent(formatCode(cell), CellText::parseFormat);
    }

    private static String formatCode(Cell cell) {
        return requireNonNullElse(cell.getDataFormatString(), builtInFormat(cell.getDataFormatId()));
    }

    private String number(Cell cell, BigDecimal number) {
        Format format = formatOf(cell);
        double days = number.doubleValue();
        if (format == Format.DURATION) {
            return Duration.ofMillis(Math.round(days * 86_400_000)).toString();
        }
        if (format == Format.NUMBER || format == Format.ZERO_PADDED || days < 0 || days >= LAST_DAY) {
            // A spreadsheet computes in binary, and writes 1.1 as 1.1000000000000001.
            String digits = WHOLE_NUMBER.matcher(cell.getRawValue()).matches()
                    ? cell.getRawValue()
                    : BigDecimal.valueOf(days).stripTrailingZeros().toPlainString();
            if (format == Format.ZERO_PADDED && digits.chars().allMatch(Character::isDigit)) {
                return "0".repeat(Math.max(0, zeros(formatCode(cell)) - digits.length())) + digits;
            }
            if (format != Format.NUMBER && format != Format.ZERO_PADDED) {
                notices.once(
                        "date",
                        "cell " + cell.getAddress() + " is outside a spreadsheet's dates, so it is stored as a number");
            }
            return digits;
        }
        LocalDateTime time = cell.asDate();
        if (format == Format.TIME && days < 1) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
        boolean dayOnly = format == Format.DATE && time.toLocalTime().equals(LocalTime.MIDNIGHT);
        return (dayOnly ? DateTimeFormatter.ISO_LOCAL_DATE : DateTimeFormatter.ISO_LOCAL_DATE_TIME).format(time);
    }

    /** The library does not know the built-in dates and times of East Asian locales. */
    private static String builtInFormat(@Nullable Integer id) {
        if (id == null || !((id >= 27 && id <= 36) || (id >= 50 && id <= 58))) {
            return "";
        }
        return id == 32 || id == 33 ? "h:mm" : "yyyy-mm-dd";
    }

    /** Counts the digits of a format that has only zeros, perhaps in groups as for a postal code. Any other has none. */
    private static int zeros(String code) {
        Matcher padded = ZEROS.matcher(code);
        return padded.matches()
                ? (int) padded.group(1).chars().filter(c -> c == '0').count()
                : 0;
    }

    private static Format parseFormat(String code) {
        if (zeros(code) > 1) {
            return Format.ZERO_PADDED;
        }
        String letters = LITERALS.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("");
        if (letters.contains("[")) {
            return Format.DURATION;
        }
        boolean time = letters.contains("h") || letters.contains("s");
        boolean date = letters.contains("y") || letters.contains("d") || (!time && letters.contains("m"));
        if (date) {
            return time ? Format.DATE_AND_TIME : Format.DATE;
        }
        return time ? Format.TIME : Format.NUMBER;
    }
}
