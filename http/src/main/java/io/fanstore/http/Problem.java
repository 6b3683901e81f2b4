package io.fanstore.http;

import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.InvalidQueryException;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.UnknownBackendException;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** A refusal, which the caller receives as an RFC 9457 problem document. */
final class Problem extends RuntimeException {
    private static final System.Logger LOG = System.getLogger(HomeLog.NAME);

    private final int status;
    private final Map<String, Object> members = new LinkedHashMap<>();
    private final Map<String, String> headers = new LinkedHashMap<>();

    /** Set if the detail is the store's own account of a fault, which may name any collection. */
    private @Nullable String plainDetail;

    Problem(int status, String detail) {
        super(detail, null, false, false);
        this.status = status;
        members.put("type", "about:blank");
        members.put("title", HttpStatus.getMessage(status));
        members.put("status", status);
        members.put("detail", detail);
    }

    /** Says that the same request may well succeed in a moment. */
    static Problem busy(String detail) {
        return new Problem(503, detail + ": try again shortly").header("Retry-After", "1");
    }

    /** Says that a write's condition does not hold for a record of some version, where 0 stands for no record. */
    static Problem conditionFailed(RecordId id, long version, String detail) {
        return new Problem(412, detail)
                .with("collection", id.collection())
                .with("key", id.key())
                .with("version", version);
    }

    /** Chooses the status and the detail for an exception. */
    static Problem of(Throwable fault) {
        String detail = String.valueOf(fault.getMessage());
        if (fault instanceof Problem problem) {
            return problem;
        } else if (fault instanceof InvalidRecordException || fault instanceof InvalidQueryException) {
            return new Problem(400, detail);
        } else if (fault instanceof UnknownBackendException) {
            return new Problem(404, detail);
        } else if (fault instanceof PositionExpiredException) {
            return new Problem(410, detail);
        } else if (fault instanceof ConditionFailedException failed) {
            return conditionFailed(failed.id(), failed.version(), detail);
        } else if (fault instanceof NotInSyncException late) {
            return new Problem(504, detail)
                    .with("backends", AdminRoutes.describe(late.backends()))
                    .orPlainly("a back end does not have the writes yet");
        } else if (fault instanceof OutcomeUnknownException) {
            // Not 503, which clients and proxies take to mean that nothing was done.
            return new Problem(500, detail)
                    .with("outcome", "unknown")
                    .orPlainly("the write may or may not have been made");
        } else if (fault instanceof StorageException) {
            return new Problem(503, detail).orPlainly("the store cannot do this now");
        }
        LOG.log(Level.ERROR, "A request failed", fault);
        return new Problem(500, "the request failed unexpectedly: the host's log has the cause");
    }

    /** Takes out what the store and its back ends have said, for a caller that must not learn of other collections. */
    Problem withoutCause() {
        if (plainDetail != null) {
            members.put("detail", plainDetail + ": an operator can see why with the backends command");
            members.remove("backends");
        }
        return this;
    }

    private Problem orPlainly(String detail) {
        plainDetail = detail;
        return this;
    }

    Problem with(String member, Object value) {
        members.put(member, value);
        return this;
    }

    Problem header(String name, String value) {
        headers.put(name, value);
        return this;
    }

    Reply reply() {
        return new Reply(status, headers, Json.write(members)).header("Content-Type", "application/problem+json");
    }
}
