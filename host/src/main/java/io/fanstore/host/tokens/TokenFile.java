package io.fanstore.host.tokens;

import static io.fanstore.host.home.StateFile.field;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.NamedToken;
import io.fanstore.api.admin.Tokens;
import io.fanstore.host.home.Home;
import io.fanstore.host.home.StateFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The tokens in {@code etc/http-tokens.json}. Every call reads the file, so a copy that arrives from another host is in
 * force at once. It is parsed only when its text has changed.
 *
 * <pre>{@code
 * {"format":1,"tokens":[{"name":"app","sha256":HEX,"readOnly":false,"collections":["a","b"] or "all","created":TIME}]}
 * }</pre>
 *
 * <p>A secret has 256 random bits, too many to guess, so its hash needs no salt and need not be slow. The time that a
 * look-up takes depends only on the hash, which tells a caller nothing about any secret.
 */
public final class TokenFile implements Tokens {
    /** Lets people and secret scanners recognize a token. */
    private static final String PREFIX = "fst_";

    private static final String ALL = "all";

    private record Parsed(String text, Map<String, NamedToken> byHash) {}

    private final Path file;
    private volatile Optional<Parsed> latest = Optional.empty();

    public TokenFile(Home home) {
        this.file = home.etc().resolve("http-tokens.json");
    }

    @Override
    public synchronized String add(String name, boolean readOnly, Optional<List<String>> collections) {
        var token = new NamedToken(name, readOnly, collections, Instant.now().truncatedTo(ChronoUnit.SECONDS));
        var tokens = new HashMap<>(read());
        if (tokens.values().stream().anyMatch(other -> other.name().equals(name))) {
            throw new StorageException(
                    "there is already a token called " + name + ": remove it first, or choose another name");
        }
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        String secret = PREFIX + HexFormat.of().formatHex(random);
        tokens.put(hash(secret), token);
        write(tokens);
        return secret;
    }

    @Override
    public List<NamedToken> list() {
        return read().values().stream()
                .sorted(Comparator.comparing(NamedToken::name))
                .toList();
    }

    @Override
    public synchronized boolean remove(String name) {
        var tokens = new HashMap<>(read());
        boolean removed = tokens.values().removeIf(token -> token.name().equals(name));
        if (removed) {
            write(tokens);
        }
        return removed;
    }

    @Override
    public Optional<NamedToken> find(String secret) {
        return secret.startsWith(PREFIX) ? Optional.ofNullable(read().get(hash(secret))) : Optional.empty();
    }

    private Map<String, NamedToken> read() {
        String text;
        try {
            text = Files.readString(file);
        } catch (NoSuchFileException e) {
            return Map.of();
        } catch (IOException e) {
            throw new StorageException(file + " cannot be read: " + e, e);
        }
        Parsed parsed = latest.filter(known -> known.text().equals(text))
                .orElseGet(() -> new Parsed(text, new StateFile(file).parse(text, TokenFile::parse)));
        latest = Optional.of(parsed);
        return parsed.byHash();
    }

    /** Every field must be there, so that a misspelled one cannot give a token more than was meant. */
    private static Map<String, NamedToken> parse(Map<?, ?> content) {
        var tokens = new HashMap<String, NamedToken>();
        var names = new HashSet<String>();
        for (Object element : field(content, "tokens", List.class)) {
            Map<?, ?> fields = element instanceof Map<?, ?> object ? object : Map.of();
            NamedToken token = parseToken(fields);
            String hash = field(fields, "sha256", String.class);
            if (!hash.matches("[0-9a-f]{64}")) {
                throw new IllegalArgumentException("the sha256 of " + token.name() + " is not 64 hex digits");
            }
            if (!names.add(token.name()) || tokens.put(hash, token) != null) {
                throw new IllegalArgumentException("it has the name or the hash of " + token.name() + " twice");
            }
        }
        return Map.copyOf(tokens);
    }

    private static NamedToken parseToken(Map<?, ?> fields) {
        try {
            return new NamedToken(
                    field(fields, "name", String.class),
                    field(fields, "readOnly", Boolean.class),
                    ALL.equals(fields.get("collections"))
                            ? Optional.empty()
                            : Optional.of(texts(field(fields, "collections", List.class))),
                    Instant.parse(field(fields, "created", String.class)));
        } catch (StorageException | DateTimeException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private static List<String> texts(List<?> values) {
        return values.stream().map(String::valueOf).toList();
    }

    private void write(Map<String, NamedToken> tokens) {
        List<Map<String, Object>> described = tokens.entrySet().stream()
                .sorted(Comparator.comparing(entry -> entry.getValue().name()))
                .map(entry -> describe(entry.getKey(), entry.getValue()))
                .toList();
        try {
            // The file may be a link to one that other hosts read too, and must stay so.
            new StateFile(Files.isSymbolicLink(file) ? file.toRealPath() : file).write(Map.of("tokens", described));
        } catch (IOException e) {
            throw new StorageException(file + " is a link that leads to no file: mend it, or delete it", e);
        }
    }

    private static Map<String, Object> describe(String hash, NamedToken token) {
        var fields = new LinkedHashMap<String, Object>();
        fields.put("name", token.name());
        fields.put("sha256", hash);
        fields.put("readOnly", token.readOnly());
        fields.put(
                "collections", token.collections().<Object>map(names -> names).orElse(ALL));
        fields.put("created", token.created().toString());
        return fields;
    }

    private static String hash(String secret) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(secret.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
    }
}
