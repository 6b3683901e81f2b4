package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** The secret that every caller of the API must show. */
final class Token {
    private static final Pattern FORM = Pattern.compile("[A-Za-z0-9._~+/=-]{16,1024}");

    private final String text;

    private Token(String text) {
        this.text = text;
    }

    /** Reads the token from its file, first making one that only the owner can read if there is none. */
    static Token loadOrCreate(Path file) throws IOException {
        if (!Files.exists(file)) {
            byte[] random = new byte[32];
            new SecureRandom().nextBytes(random);
            Path draft = Files.createTempFile(Files.createDirectories(file.getParent()), ".http-token", ".tmp");
            Files.writeString(
                    draft, HexFormat.of().formatHex(random) + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        }
        String text = new String(Files.readAllBytes(file), UTF_8)
                .replace("\uFEFF", "")
                .strip();
        if (!FORM.matcher(text).matches()) {
            throw new IOException(file + " must hold a token of 16 or more letters, digits and ._~+/=-:"
                    + " mend it, or delete it to have one made, then remove and add http");
        }
        return new Token(text);
    }

    /** Compares in constant time, so that timing does not reveal the token. */
    boolean matches(String offered) {
        return MessageDigest.isEqual(offered.getBytes(UTF_8), text.getBytes(UTF_8));
    }

    /** Puts the token in the fragment, which a browser sends to no server and leaves out of any referrer. */
    String signInLink(URI page) {
        return page + "#token=" + URLEncoder.encode(text, UTF_8);
    }
}
