package io.fanstore.host.shell.commands;

import picocli.CommandLine;

/** Reads a {@code --delimiter}. A tab is hard to type, and may be spelt out. */
final class DelimiterConverter implements CommandLine.ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
        if (text.equalsIgnoreCase("tab") || text.equals("\\t")) {
            return '\t';
        }
        if (text.length() != 1 || "\"\r\n".contains(text)) {
            throw new CommandLine.TypeConversionException("give the word tab, or one character other than a quote");
        }
        return text.charAt(0);
    }
}
