package io.fanstore.http;

import io.fanstore.api.RecordId;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A request's If-Match and If-None-Match, as RFC 9110 defines them. A version of 0 stands for no record. */
final class Preconditions {
    private static final Pattern TAG = Pattern.compile("(W/)?\"[^\"]*+\"");
    private static final Pattern SEPARATORS = Pattern.compile("[, \t]*");

    private final Optional<List<String>> ifMatch;
    private final Optional<List<String>> ifNoneMatch;

    Preconditions(Headers headers) {
        ifMatch = tags(headers, "If-Match");
        ifNoneMatch = tags(headers, "If-None-Match");
    }

    static String etag(long version) {
        return "\"" + version + "\"";
    }

    /** Tells whether the outcome depends on a record's version. */
    boolean exist() {
        return ifMatch.isPresent() || ifNoneMatch.isPresent();
    }

    /** Throws a 400 if there is a condition, so that a client does not believe that it was checked. */
    void requireNone(String reason) {
        if (exist()) {
            throw new Problem(400, reason + ": send this request without If-Match and If-None-Match");
        }
    }

    /** Throws a 412 unless If-Match holds. */
    void requireMatch(RecordId id, long version) {
        if (ifMatch.filter(tags -> !names(tags, version, "")).isPresent()) {
            throw failed("If-Match", id, version);
        }
    }

    /** Tells whether If-None-Match names this version. */
    boolean isKnown(long version) {
        return ifNoneMatch
                .filter(tags -> names(tags, version, "") || names(tags, version, "W/"))
                .isPresent();
    }

    /** Throws a 412 unless a record of this version may be written. */
    void requireForWrite(RecordId id, long version) {
        requireMatch(id, version);
        if (isKnown(version)) {
            throw failed("If-None-Match", id, version);
        }
    }

    private static boolean names(List<String> tags, long version, String weakness) {
        return version != 0 && (tags.contains("*") || tags.contains(weakness + etag(version)));
    }

    private static Problem failed(String header, RecordId id, long version) {
        String fact = version == 0 ? "does not exist" : "has version " + version;
        return Problem.conditionFailed(id, version, header + " does not hold: " + id + " " + fact);
    }

    private static Optional<List<String>> tags(Headers headers, String name) {
        return headers.get(name).map(value -> {
            if (value.strip().equals("*")) {
                return List.of("*");
            }
            List<String> tags =
                    TAG.matcher(value).results().map(MatchResult::group).toList();
            if (tags.isEmpty()
                    || !SEPARATORS.matcher(TAG.matcher(value).replaceAll("")).matches()) {
                throw new Problem(400, name + " must be * or ETags with their quotes, such as \"42\"");
            }
            return tags;
        });
    }
}
