package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A host process with the http bundle on a free port, and a client that has its token. */
final class HttpHost implements AutoCloseable {
    /** A response, whose body is JSON unless a test knows better. */
    record Answer(HttpResponse<String> response) {
        int status() {
            return response.statusCode();
        }

        String body() {
            return response.body();
        }

        String header(String name) {
            return response.headers().firstValue(name).orElse("");
        }

        Map<String, Object> json() {
            return Document.parse(body()).toMap();
        }

        /** Returns one member of each object in an array: that of the given name, or for no name the body itself. */
        List<Object> each(String array, String member) {
            Object rows = array.isEmpty()
                    ? Document.parse("{\"a\":" + body() + "}").toMap().get("a")
                    : json().get(array);
            return ((List<?>) rows)
                    .stream().<Object>map(row -> ((Map<?, ?>) row).get(member)).toList();
        }
    }

    final Installation fanstore;
    final Installation.Running process;
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private URI link;

    HttpHost(Path folder) throws IOException {
        fanstore = new Installation(folder);
        process = fanstore.serve();
        Files.writeString(fanstore.home().resolve("etc/fanstore.http.cfg"), "port=0\n");
        fanstore.ok("add", "http");
        locate();
    }

    /** Asks where the server is, as is needed after it has started afresh. */
    void locate() {
        link = URI.create(fanstore.ok("link").strip());
    }

    URI link() {
        return link;
    }

    String origin() {
        return "http://" + link.getAuthority();
    }

    String token() {
        return link.getFragment().substring("token=".length());
    }

    static String encode(String key) {
        return URLEncoder.encode(key, UTF_8).replace("+", "%20").replace(".", "%2E");
    }

    Answer get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    Answer send(String method, String path, String body, String... headers) {
        return begin(method, path, body, headers).join();
    }

    CompletableFuture<Answer> begin(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = request(method, path, HttpRequest.BodyPublishers.ofString(body));
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        return begin(request);
    }

    HttpRequest.Builder request(String method, String path, HttpRequest.BodyPublisher body) {
        return HttpRequest.newBuilder(URI.create(origin() + path))
                .timeout(Installation.PATIENCE)
                .header("Authorization", "Bearer " + token())
                .method(method, body);
    }

    CompletableFuture<Answer> begin(HttpRequest.Builder request) {
        return client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .thenApply(Answer::new);
    }

    /** Connects, and sends a request line with the token and then whatever else, finished or not. */
    Socket connect(String method, String path, String rest) throws IOException {
        var socket = new Socket(link.getHost(), link.getPort());
        socket.setSoTimeout((int) Installation.PATIENCE.toMillis());
        String head =
                "%s %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n".formatted(method, path, token());
        socket.getOutputStream().write((head + rest).getBytes(UTF_8));
        return socket;
    }

    /** Returns all that the server says to a request that an HTTP client would not send. */
    String raw(String method, String path, String rest) throws IOException {
        try (Socket socket = connect(method, path, "Connection: close\r\n" + rest)) {
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    /** Counts the requests that are asleep in a wait, by the threads that the host's JVM reports. */
    long waitingRequests() {
        String dump = fanstore.sh("\"$JAVA_HOME/bin/jcmd\" " + process.process().pid() + " Thread.print")
                .out();
        return Stream.of(dump.split("\n\n"))
                .filter(thread -> thread.startsWith("\"fanstore-http-wait\"")
                        && thread.contains("TIMED_WAITING")
                        && thread.contains("at io.fanstore.http."))
                .count();
    }

    /** Edits the text copy of a collection behind its back end's back. */
    void tamper(String collection, String from, String to) throws IOException {
        assertThat(send("POST", "/v1/sync", "").status()).isEqualTo(204);
        try (DirectoryStream<Path> parts =
                Files.newDirectoryStream(fanstore.home().resolve("data/text/" + collection), "[!.]*.txt")) {
            for (Path part : parts) {
                Files.writeString(part, Files.readString(part).replace(from, to));
            }
        }
    }

    @Override
    public void close() {
        fanstore.close();
    }
}
