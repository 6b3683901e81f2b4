package io.fanstore.host.secrets;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Pattern;

/** Keeps passwords and the like out of what is printed and logged. */
public final class Secrets {

    private static final String HIDDEN = "****";
    private static final String WORDS =
            "password|passwd|passphrase|pwd|secret|token|credentials?|(?:api|access|private)[._-]?key";

    /** Hiding a shorter value wherever it occurs would garble the text, and show what the value is. */
    private static final int SHORTEST = 4;

    private static final Pattern SECRET_NAME = Pattern.compile("(?i)(?:" + WORDS + ")");
    private static final Pattern SETTING_ON_A_LINE = Pattern.compile("(?im)^([ \\t]*+[\\w.-]{0,80}(?:" + WORDS
            + ")[\\w.-]{0,80}(?:<[\\w\\[\\]]+>)?[ \\t]*=[ \\t]*+)(?!\\$\\{env:\\w+}$).+$");
    private static final Pattern SETTING_IN_TEXT =
            Pattern.compile("(?i)((?:" + WORDS + ")[\\w.-]{0,80}[ \\t]?=[ \\t]?+)(?!\\$\\{env:)[^\\s&;,)}]+");
    private static final Pattern PASSWORD_IN_URL = Pattern.compile("(://[^\\s/:@]*:)(?!\\$\\{env:\\w+}@)[^\\s/]+(?=@)");

    /** The longest first, in case one secret is part of another. */
    private static final Set<String> KNOWN = new ConcurrentSkipListSet<>(
            Comparator.comparingInt(String::length).reversed().thenComparing(Comparator.naturalOrder()));

    private Secrets() {}

    /**
     * Hides the values of settings whose names suggest a secret, passwords inside URLs, and every value that a
     * configuration in this process has given to such a setting or taken from the environment.
     */
    public static String mask(String text) {
        String masked = text;
        for (String secret : KNOWN) {
            if (masked.contains(secret)) {
                masked = masked.replaceAll("(?<!\\p{Alnum})" + Pattern.quote(secret) + "(?!\\p{Alnum})", HIDDEN);
            }
        }
        for (Pattern pattern : List.of(SETTING_ON_A_LINE, SETTING_IN_TEXT, PASSWORD_IN_URL)) {
            masked = pattern.matcher(masked).replaceAll("$1" + HIDDEN);
        }
        return masked;
    }

    /** Returns a value as it may be shown: a mere reference to the environment is no secret. */
    public static String shown(String written, boolean secret) {
        return secret && !written.isEmpty() && !written.matches("\\$\\{env:\\w+}") ? HIDDEN : mask(written);
    }

    public static boolean isSecretName(String setting) {
        return SECRET_NAME.matcher(setting).find();
    }

    /** Tells whether a setting gives only the path of a private key, which a message about that file must be able to show. */
    public static boolean isKeyFile(String setting, String value) {
        return setting.equals("private-key") && value.matches(".*\\.(pem|key)") && !value.contains("-----");
    }

    /** Output is masked a line at a time, so each line of a value such as a private key counts as a secret. */
    public static void remember(String secret) {
        secret.lines().filter(line -> line.length() >= SHORTEST).forEach(KNOWN::add);
    }
}
