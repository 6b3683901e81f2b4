package io.fanstore.host.shell.commands;

import io.fanstore.transfer.FileFormat;
import java.util.Arrays;
import picocli.CommandLine;

/** Reads a {@code --format}, which lists each choice once where picocli would list it twice. */
final class FormatConverter implements CommandLine.ITypeConverter<FileFormat> {
    @Override
    public FileFormat convert(String text) {
        return Arrays.stream(FileFormat.values())
                .filter(format -> format.toString().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new CommandLine.TypeConversionException(
                        "give jsonl, json or csv; for TSV, csv with --delimiter tab"));
    }
}
