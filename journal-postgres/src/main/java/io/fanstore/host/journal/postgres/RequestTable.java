package io.fanstore.host.journal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What hosts ask of the holder of a shared copy, and its answers. Each is a list of words. */
public final class RequestTable {
    public record Request(String id, String copy, List<String> words) {}

    private static final String ASK = """
            INSERT INTO {s}.requests VALUES (?, ?, ?::bytea[], NULL, now() + interval '10 seconds')
            ON CONFLICT (id) DO UPDATE SET expires = excluded.expires RETURNING answer""";

    private static final String ANSWER = """
            UPDATE {s}.requests AS r SET answer = ?::bytea[] WHERE id = ? AND answer IS NULL
            AND EXISTS (SELECT FROM {s}.leases WHERE name = r.copy AND term = ?)""";

    private final Supplier<Database> database;

    RequestTable(Supplier<Database> database) {
        this.database = database;
    }

    /** Makes a request, and returns its answer once there is one. It lapses unless this is called again within seconds. */
    public Optional<List<String>> ask(Request request) {
        return database.get()
                .first(
                        Database.Use.READ,
                        ASK,
                        row -> Optional.ofNullable(row.getArray(1) == null ? null : words(row.getArray(1))),
                        request.id(),
                        request.copy(),
                        bytes(request.words()))
                .orElseThrow();
    }

    /** Takes a request back, whether or not it has been answered. */
    public void withdraw(Request request) {
        database.get().write("DELETE FROM {s}.requests WHERE id = ?", request.id());
    }

    /** Returns the requests that still wait for an answer. */
    public List<Request> open() {
        return database.get()
                .list(
                        Database.Use.READ,
                        "SELECT id, copy, words FROM {s}.requests WHERE answer IS NULL AND expires > now()",
                        row -> new Request(row.getString(1), row.getString(2), words(row.getArray(3))));
    }

    /** Answers a request, unless the holder's term is over. */
    public void answer(Request request, long term, List<String> words) {
        database.get().write(ANSWER, bytes(words), request.id(), term);
    }

    private static byte[][] bytes(List<String> words) {
        return words.stream().map(word -> word.getBytes(UTF_8)).toArray(byte[][]::new);
    }

    private static List<String> words(java.sql.Array array) throws SQLException {
        return Stream.of((byte[][]) array.getArray())
                .map(word -> new String(word, UTF_8))
                .toList();
    }
}
