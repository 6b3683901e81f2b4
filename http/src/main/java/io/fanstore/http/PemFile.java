package io.fanstore.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a PEM file, as it was at one moment. No message from here quotes it, because it may hold a key. */
final class PemFile {
    private static final int MAX_BYTES = 1 << 20;
    private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");

    /** What stands between a BEGIN line and its END line. */
    static final class Block {
        final String label;
        final String body;

        private Block(String label, String body) {
            this.label = label;
            this.body = body;
        }
    }

    private final String title;
    private final String text;

    private PemFile(String title, String text) {
        this.title = title;
        this.text = text;
    }

    /** Reads the file that a setting names, following links. */
    static PemFile read(String setting, Path path) throws IOException {
        String title = "the " + setting + " file " + path;
        String fault;
        try {
            if (Files.readAttributes(path, BasicFileAttributes.class).isRegularFile()) {
                try (InputStream in = Files.newInputStream(path)) {
                    return new PemFile(title, new String(in.readNBytes(MAX_BYTES), ISO_8859_1));
                }
            }
            fault = "is not a regular file";
        } catch (NoSuchFileException e) {
            fault = Files.isSymbolicLink(path) ? "is a link that leads to no file" : "does not exist";
        } catch (AccessDeniedException e) {
            fault = "may not be read by the user " + System.getProperty("user.name");
        } catch (IOException e) {
            fault = "cannot be read: " + e.getMessage();
        }
        throw new IOException(title + " " + fault);
    }

    boolean hasSameText(PemFile other) {
        return text.equals(other.text);
    }

    /** Returns the blocks in order, and passes over any text between them. There is at least one. */
    List<Block> blocks() throws IOException {
        var blocks = new ArrayList<Block>();
        for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
            int end = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
            if (end < 0) {
                throw fault("is cut off: its " + begin.group(1) + " has no END line");
            }
            blocks.add(new Block(begin.group(1), text.substring(begin.end(), end)));
        }
        if (blocks.isEmpty()) {
            throw fault(
                    text.isBlank()
                            ? "is empty"
                            : "is not PEM, as it has no BEGIN line: convert a DER or PKCS#12 file with openssl");
        }
        return blocks;
    }

    byte[] decode(Block block) throws IOException {
        try {
            return Base64.getDecoder().decode(block.body.replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw fault("is damaged: its " + block.label + " is not Base64");
        }
    }

    /** Says that the file lacks something, and what it has in its place. */
    IOException lacks(String wanted) throws IOException {
        List<String> labels =
                blocks().stream().map(block -> block.label).distinct().toList();
        return fault("has no " + wanted + ", only " + String.join(" and ", labels));
    }

    IOException fault(String predicate) {
        return new IOException(title + " " + predicate);
    }

    @Override
    public String toString() {
        return title;
    }
}
