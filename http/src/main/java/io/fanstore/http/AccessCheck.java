package io.fanstore.http;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Tokens;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Decides who may call the API. A page on another origin cannot use an operator's token, because a browser never adds
 * the Authorization header by itself, and no answer has CORS headers. Requests from such pages are also refused.
 */
final class AccessCheck {
    private static final System.Logger LOG = System.getLogger(HomeLog.NAME);
    private static final String SCHEME = "Bearer ";
    private static final String HOW =
            "send the header Authorization: Bearer TOKEN, with the token in etc/http.token or one from token add";

    private final Token token;
    private final Tokens named;

    /** The last fault of the file of tokens, so that it is logged once and not for each request. */
    private final AtomicReference<String> logged = new AtomicReference<>("");

    AccessCheck(Token token, Tokens named) {
        this.token = token;
        this.named = named;
    }

    /** Returns who is calling, or throws the problem that keeps the request out. */
    Caller require(Headers headers) {
        if (isFromAnotherOrigin(headers)) {
            throw new Problem(403, "a page on another origin may not call this API");
        }
        String authorization = headers.get("Authorization").orElse("");
        if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            throw unauthorized(HOW);
        }
        String secret = authorization.substring(SCHEME.length()).strip();
        if (token.matches(secret)) {
            return Caller.OWNER;
        }
        Grant grant = find(secret).orElseThrow(() -> unauthorized("this host does not know the token: " + HOW));
        return new Caller(grant, true, () -> {
            if (!find(secret).equals(Optional.of(grant))) {
                throw unauthorized("the token was revoked while this request was under way");
            }
        });
    }

    /** Returns who is calling a route that needs no token. */
    Caller identify(Headers headers) {
        try {
            // Such a route answers at once, and must answer a probe whatever becomes of its token.
            return new Caller(require(headers).grant(), false, () -> {});
        } catch (Problem keptOut) {
            return Caller.STRANGER;
        }
    }

    /** While the file of tokens cannot be read, nobody knows which have been revoked, so none of them is let in. */
    private Optional<Grant> find(String secret) {
        try {
            return named.find(secret).map(Grant::of);
        } catch (StorageException e) {
            String fault = String.valueOf(e.getMessage());
            if (!logged.getAndSet(fault).equals(fault)) {
                LOG.log(Level.WARNING, "Named tokens are refused, because " + fault);
            }
            throw new Problem(503, "this host cannot read its named tokens: an operator can see why with token list");
        }
    }

    private static Problem unauthorized(String detail) {
        return new Problem(401, detail).header("WWW-Authenticate", "Bearer realm=\"fanstore\"");
    }

    /** Prefers the browser's Sec-Fetch-Site header, because a proxy may have rewritten Host. */
    private static boolean isFromAnotherOrigin(Headers headers) {
        Optional<String> site = headers.get("Sec-Fetch-Site");
        if (site.isPresent()) {
            return !site.get().equals("same-origin") && !site.get().equals("none");
        }
        String host = headers.get("Host").orElse("");
        return headers.get("Origin")
                .filter(origin -> !origin.endsWith("://" + host))
                .isPresent();
    }
}
