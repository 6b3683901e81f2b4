package io.fanstore.http;

import io.fanstore.api.Commit;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A request that has found its route: the variables of its path and query, its headers and its body. */
final class Call {
    private static final long MAX_WAIT_SECONDS = 3600;
    private static final Pattern NUMBER = Pattern.compile("([0-9]++\\.?+[0-9]*+|\\.[0-9]++)([eE][-+]?[0-9]++)?");

    /** Parsing takes several times a body's size in memory, so bodies of this size or more take turns. */
    static final int LARGE = 1 << 18;

    private final Map<String, List<String>> variables;
    private final ByteBuffer body;
    private final Exchange exchange;
    private final Budget budget;
    private final Caller caller;

    Call(Map<String, List<String>> variables, ByteBuffer body, Exchange exchange, Budget budget, Caller caller) {
        this.variables = variables;
        this.body = body;
        this.exchange = exchange;
        this.budget = budget;
        this.caller = caller;
    }

    Headers headers() {
        return exchange::header;
    }

    Grant grant() {
        return caller.grant();
    }

    /** Throws a 401 if the caller's token has been removed since the request began. */
    void requireNotRevoked() {
        caller.requireNotRevoked();
    }

    /** Does work that reads documents; see {@link Budget#inTurn}. The turn may be long in coming, so the token is checked again. */
    <T> T inTurn(Supplier<T> work) {
        T result = budget.inTurn(work);
        requireNotRevoked();
        return result;
    }

    /** See {@link Budget#inLongTurn}. The work may be a write, so the token is checked just before it. */
    <T> T inLongTurn(Supplier<T> work) {
        return budget.inLongTurn(() -> {
            requireNotRevoked();
            return work.get();
        });
    }

    /** Counts an answer's memory. An answer that is made in a turn must be counted before that turn ends. */
    Reply counted(Reply reply) {
        return exchange.reserve(reply);
    }

    /** Runs a wait in the store, which ends with a {@code StorageException} if the client hangs up, and with a 401 if its token is removed. */
    void whileConnected(Runnable wait) {
        exchange.whileConnected(wait, caller);
    }

    /** The same, for work that has a result. */
    <T> T whileConnected(Supplier<T> work) {
        var result = new CompletableFuture<T>();
        exchange.whileConnected(() -> result.complete(work.get()), caller);
        return result.join();
    }

    /**
     * Waits for the back ends to have a write, if the caller asked to. Any problem says that the write was made.
     *
     * @param result what else the caller must know of the write, such as its new key
     */
    void awaitBackends(Storage storage, Commit commit, Optional<Duration> wait, Map<String, Object> result) {
        try {
            wait.ifPresent(timeout -> whileConnected(() -> storage.await(commit, timeout)));
        } catch (StorageException | Problem e) {
            Problem problem = Problem.of(e).with("written", true).with("version", commit.version());
            result.forEach(problem::with);
            throw problem;
        }
    }

    Optional<String> optional(String name) {
        List<String> values = all(name);
        return values.isEmpty() ? Optional.empty() : Optional.of(values.get(0));
    }

    /** Returns every value of a parameter that may be repeated. */
    List<String> all(String name) {
        return variables.getOrDefault(name, List.of());
    }

    String required(String name) {
        return optional(name).orElseThrow(() -> new Problem(400, "the query must give " + name));
    }

    boolean flag(String name, boolean otherwise) {
        String value = optional(name).orElse(Boolean.toString(otherwise));
        if (!value.equals("true") && !value.equals("false")) {
            throw new Problem(400, name + " must be true or false");
        }
        return value.equals("true");
    }

    /** Returns how many items a page may have. */
    int limit() {
        String value = optional("limit").orElse("100");
        if (!value.matches("[1-9][0-9]{0,2}|1000")) {
            throw new Problem(400, "limit must be a number from 1 to 1000");
        }
        return Integer.parseInt(value);
    }

    /** Returns how long the caller is willing to wait, if it asked to. */
    Optional<Duration> waitTime() {
        return optional("wait").map(seconds -> {
            if (!NUMBER.matcher(seconds).matches() || Double.parseDouble(seconds) > MAX_WAIT_SECONDS) {
                throw new Problem(400, "wait must be a number of seconds from 0 to " + MAX_WAIT_SECONDS);
            }
            return Duration.ofMillis(Math.round(Double.parseDouble(seconds) * 1000));
        });
    }

    /** Gives the body to a parser as text. JSON is UTF-8, whatever Content-Type says. */
    <T> T parseBody(Function<String, T> parser) {
        return body.remaining() < LARGE ? parser.apply(text()) : inTurn(() -> parser.apply(text()));
    }

    private String text() {
        String text = Utf8.decode(body, "the body");
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }
}
