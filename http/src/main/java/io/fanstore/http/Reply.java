package io.fanstore.http;

import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.PreEncodedHttpField;
import org.eclipse.jetty.server.Response;

/**
 * The whole answer to a request.
 *
 * @param body in parts, so that a large document need not be copied into a larger array
 * @param stream writes the body instead, if that is too large for memory
 */
record Reply(int status, Map<String, String> headers, List<byte[]> body, Optional<Stream> stream) {
    interface Stream {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Sent with every answer: the page runs only its own files, and no other page may frame or embed anything. */
    private static final List<HttpField> SECURITY_HEADERS = List.of(
            new PreEncodedHttpField(
                    "Content-Security-Policy",
                    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                            + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
                            + " require-trusted-types-for 'script'"),
            new PreEncodedHttpField("Cross-Origin-Resource-Policy", "same-origin"),
            new PreEncodedHttpField("Referrer-Policy", "no-referrer"),
            new PreEncodedHttpField("X-Content-Type-Options", "nosniff"),
            new PreEncodedHttpField(HttpHeader.CACHE_CONTROL, "no-store"));

    static final String JSON = "application/json";

    Reply(int status, Map<String, String> headers, List<byte[]> body) {
        this(status, headers, body, Optional.empty());
    }

    /** Asks for chunks, because Jetty would otherwise end the body for some clients by closing, as a failure does too. */
    static Reply streamed(String contentType, Stream stream) {
        return new Reply(
                200,
                Map.of("Content-Type", contentType, "Transfer-Encoding", "chunked"),
                List.of(),
                Optional.of(stream));
    }

    static Reply empty(int status) {
        return new Reply(status, Map.of(), List.of());
    }

    static Reply ok(String contentType, byte[] body) {
        return new Reply(200, Map.of("Content-Type", contentType), List.of(body));
    }

    static Reply json(Object value) {
        return new Reply(200, Map.of("Content-Type", JSON), Json.write(value));
    }

    Reply status(int other) {
        return new Reply(other, headers, body, stream);
    }

    Reply header(String name, String value) {
        var more = new LinkedHashMap<>(headers);
        more.put(name, value);
        return new Reply(status, more, body, stream);
    }

    /** Returns the answer to a HEAD, or a 304: it gives the length of a body that is not sent. */
    Reply withoutBody() {
        return body.isEmpty()
                ? this
                : new Reply(status, headers, List.of()).header("Content-Length", Long.toString(size()));
    }

    long size() {
        long size = 0;
        for (byte[] part : body) {
            size += part.length;
        }
        return size;
    }

    /** Sets the status and the headers of Jetty's response. */
    void putHead(Response response) {
        response.setStatus(status);
        if (status != 204 && stream.isEmpty()) {
            response.getHeaders().put(HttpHeader.CONTENT_LENGTH, size());
        }
        SECURITY_HEADERS.forEach(response.getHeaders()::put);
        headers.forEach(response.getHeaders()::put);
    }
}
