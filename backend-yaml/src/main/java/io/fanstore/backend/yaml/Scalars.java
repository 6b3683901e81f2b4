package io.fanstore.backend.yaml;

import java.util.HexFormat;
import java.util.regex.Pattern;

/** Which scalars mean the same to parsers of YAML 1.1 and 1.2, and how to spell the others so that they do. */
final class Scalars {

    /** Parsers limit the length of a key without {@code ?}, and some that of a number without a tag, to 1,024. */
    static final int SHORT = 200;

    private static final Pattern PORTABLE_NUMBER = Pattern.compile("-?(0|[1-9][0-9]*+)(\\.[0-9]++([eE][-+][0-9]++)?)?");

    /** Words that some parser takes for a boolean, null or a number. */
    private static final Pattern RESERVED = Pattern.compile(
            "y|n|yes|no|on|off|true|false|null|nan|inf|infinity|e[-+]?[0-9]+", Pattern.CASE_INSENSITIVE);

    /** Matches scalars that only some parsers read as text, and numbers in a form that JSON does not have. */
    private static final Pattern AMBIGUOUS = Pattern.compile(
            "yes|no|on|off|[-+]?(\\.inf|\\.nan|0[box][0-9a-f_]++|[1-9][0-9_]*+(:[0-5]?[0-9])++(\\.[0-9_]*+)?"
                    + "|([0-9][0-9_]*+(\\.[0-9_]*+)?|\\.[0-9][0-9_]*+)(e[-+]?[0-9]++)?)",
            Pattern.CASE_INSENSITIVE);

    private Scalars() {}

    static boolean isPortableNumber(String digits) {
        return PORTABLE_NUMBER.matcher(digits).matches();
    }

    static boolean isAmbiguous(String plain) {
        return AMBIGUOUS.matcher(plain).matches();
    }

    /** Tells whether text needs no quotes. Only what begins with a letter and has nothing like syntax qualifies. */
    static boolean isPlain(String text) {
        if (text.isEmpty() || text.length() > SHORT || !Character.isLetter(text.charAt(0)) || text.endsWith(" ")) {
            return false;
        }
        for (int i = 1; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!Character.isLetterOrDigit(c) && " _-./@+,'()".indexOf(c) < 0) {
                return false;
            }
        }
        return !RESERVED.matcher(text).matches();
    }

    /** Appends a character as it stands between double quotes, with only the escapes that JSON has too. */
    static void escape(char c, StringBuilder out) {
        switch (c) {
            case '"', '\\' -> out.append('\\').append(c);
            case '\n' -> out.append("\\n");
            case '\r' -> out.append("\\r");
            case '\t' -> out.append("\\t");
            default -> {
                // YAML 1.1 breaks lines at U+0085, U+2028 and U+2029.
                if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029 || c == 0xFEFF || c >= 0xFFFE) {
                    out.append("\\u").append(HexFormat.of().toHexDigits(c));
                } else {
                    out.append(c);
                }
            }
        }
    }

    /** Returns the key from the first line of a record, as {@link YamlWriter} wrote it. */
    static String keyOf(String line) {
        int start = line.startsWith("? ") ? 2 : 0;
        if (line.charAt(start) != '"') {
            return line.substring(start, line.indexOf(start == 0 ? ':' : '\n'));
        }
        var key = new StringBuilder();
        for (int i = start + 1; line.charAt(i) != '"'; i++) {
            if (line.startsWith("\\u", i)) {
                key.append((char) HexFormat.fromHexDigits(line, i + 2, i + 6));
                i += 5;
            } else {
                key.append(line.charAt(line.charAt(i) == '\\' ? ++i : i));
            }
        }
        return key.toString();
    }
}
