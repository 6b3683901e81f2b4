package io.fanstore.transfer;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises the files that cannot be imported, so that each is refused by its right name. */
final class FileKinds {
    static final String GZIP = "\037\213\010";
    static final String ZIP = "PK\003\004";

    static final String UNPACK = "unpack it first";
    static final String SAVE_AGAIN = "save it as .xlsx or CSV";
    static final String CONVERT = "convert it first";

    private record Kind(String name, String advice, Pattern start, List<String> extensions) {
        Kind(String name, String advice, String start, String... extensions) {
            this(name, advice, Pattern.compile(start), List.of(extensions));
        }
    }

    /** These patterns match bytes, as the characters of the same numbers. */
    private static final List<Kind> BINARY = List.of(
            new Kind("a gzip file inside another", UNPACK, GZIP),
            new Kind("a bzip2 file", "unpack it, or pipe it in from bzcat", "BZh[1-9](1AY&SY|\\x17rE8P)"),
            new Kind("an xz file", "unpack it, or pipe it in from xzcat", "\\xFD7zXZ\\x00"),
            new Kind("a Zstandard file", "unpack it, or pipe it in from zstdcat", "\\x28\\xB5\\x2F\\xFD"),
            new Kind("an LZ4 file", UNPACK, "\\x04\\x22\\x4D\\x18"),
            new Kind("a file packed by compress", UNPACK, "\\x1F\\x9D"),
            new Kind("a 7z archive", UNPACK, "7z\\xBC\\xAF\\x27\\x1C"),
            new Kind("a RAR archive", UNPACK, "Rar!\\x1A\\x07"),
            new Kind("a tar archive", UNPACK, "(?s).{257}ustar(\\x00|  \\x00)"),
            new Kind("an empty zip archive", "check where it came from", "PK\\x05\\x06"),
            new Kind(
                    "an .xls workbook, a workbook with a password, or another Office file",
                    SAVE_AGAIN + ", with no password",
                    "\\xD0\\xCF\\x11\\xE0"),
            new Kind("a PDF document", CONVERT, "%PDF-\\d"),
            new Kind("a Parquet file", CONVERT, "PAR1\\x15"),
            new Kind("an Avro file", CONVERT, "Obj\\x01"),
            new Kind("an Arrow file", CONVERT, "ARROW1\\x00"),
            new Kind("a SQLite database", "export its table with sqlite3 -csv -header", "SQLite format 3\\x00"),
            new Kind("an image", "check the file's name", "\\x89PNG|\\xFF\\xD8\\xFF|GIF8[79]a(?s:.{0,7})\\x00"));

    private static final List<Kind> TEXT = List.of(
            new Kind("HTML", CONVERT, "(?i)\\s*<(!doctype html|html|table)[\\s>]", "html", "htm"),
            new Kind("XML", CONVERT, "\\s*<(\\?xml|!--|!DOCTYPE|[\\w:.-]+(\\s[^<>]*)?/?>\\s*<)", "xml"),
            new Kind(
                    "YAML",
                    CONVERT,
                    "(?:#.*\\R|\\h*\\R){0,50}+(%YAML|---\\h*\\R|- +[\\w\"'-]+:\\s|[\\w-]+:\\h*\\R\\h*(- |[\\w\"'-]+:\\s)"
                            + "|([\\w-]+: [^,;\\t\\r\\n]*\\R){2,50}+(\\s*\\z|[\\w-]+:\\h*\\R))",
                    "yaml",
                    "yml"),
            new Kind("TOML", CONVERT, "\\s*\\[\\[?[\\w.-]+]]?\\s+[\\w-]+ = ", "toml"),
            new Kind("SQL", CONVERT, "(?i)(?:--.*\\R|\\h*\\R){0,50}+(create table|insert into|drop table) ", "sql"));

    private FileKinds() {}

    static void refuseBinary(String firstBytes) {
        refuse(BINARY, firstBytes, "");
    }

    /** Call this only if no header with the key was found: a table's title may look like any of these. */
    static void refuseText(String start, String extension) {
        refuse(TEXT, start, extension);
    }

    static RefusedFileException refusal(String kind, String advice) {
        return new RefusedFileException("this is " + kind + ": " + advice
                + "; import reads CSV, TSV, JSON, JSON Lines and .xlsx workbooks, plain or gzipped");
    }

    private static void refuse(List<Kind> kinds, String start, String extension) {
        Optional<Kind> found = kinds.stream()
                .filter(kind -> kind.start().matcher(start).lookingAt())
                .findFirst()
                .or(() -> kinds.stream()
                        .filter(kind -> kind.extensions().contains(extension))
                        .findFirst());
        if (found.isPresent()) {
            throw refusal(found.get().name(), found.get().advice());
        }
    }
}
