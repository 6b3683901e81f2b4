package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** An archive's files under a prefix in S3. Conditional writes of the manifest stand in for a lock. */
final class S3Bucket implements Bucket {
    private static final String PROBE = ".probe";
    private static final int NAMES_PER_PAGE = 1000;
    private static final int NOT_MODIFIED = 304;
    private static final int NOT_IMPLEMENTED = 501;

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Version(byte[] content, String tag) {}

    private final S3Address address;
    private @Nullable S3Client client;
    private Optional<Version> seen = Optional.empty();
    private boolean honoursConditions;

    S3Bucket(S3Address address) {
        this.address = address;
    }

    @Override
    public Optional<byte[]> readManifest() throws IOException {
        seen = get(MANIFEST, seen);
        return seen.map(Version::content);
    }

    @Override
    public void replaceManifest(byte[] content) throws IOException {
        checkConditions();
        Optional<String> tag = seen.map(Version::tag);
        Optional<String> written = putIf(MANIFEST, content, tag);
        if (written.isPresent()) {
            seen = Optional.of(new Version(content, written.get()));
        } else if (!Arrays.equals(content, readManifest().orElse(null))) {
            // If it were equal, the SDK would have sent the request again and been refused because of its own first
            // try.
            throw changedMeanwhile();
        }
    }

    @Override
    public Optional<byte[]> read(String name) throws IOException {
        return get(name, Optional.empty()).map(Version::content);
    }

    @Override
    public void write(String name, byte[] content) throws IOException {
        checkConditions();
        call(s3 -> s3.putObject(putRequest(name).build(), RequestBody.fromBytes(content)));
    }

    @Override
    public List<String> list(String folder, String after) throws IOException {
        return call(s3 -> s3
                .listObjectsV2Paginator(request -> request.bucket(address.bucket())
                        .prefix(address.prefix() + folder)
                        .startAfter(after.isEmpty() ? null : address.prefix() + after))
                .contents()
                .stream()
                .map(S3Object::key)
                .map(key -> key.substring(address.prefix().length()))
                // A server that does not know where to start sends the earlier names again.
                .filter(name -> name.compareTo(after) > 0)
                .limit(NAMES_PER_PAGE)
                .toList());
    }

    @Override
    public void delete(String name) throws IOException {
        call(s3 -> s3.deleteObject(request -> request.bucket(address.bucket()).key(address.prefix() + name)));
    }

    @Override
    public String describe(String name) {
        return address.url() + name;
    }

    @Override
    public void release() {
        if (client != null) {
            client.close();
            client = null;
        }
    }

    /** Returns a file, which is {@code known} itself if it has not changed. */
    private Optional<Version> get(String name, Optional<Version> known) throws IOException {
        return call(s3 -> {
            try {
                var answer = s3.getObjectAsBytes(request -> request.bucket(address.bucket())
                        .key(address.prefix() + name)
                        .ifNoneMatch(known.map(Version::tag).orElse(null)));
                return Optional.of(new Version(
                        answer.asByteArrayUnsafe(), answer.response().eTag()));
            } catch (S3Exception e) {
                if (e.statusCode() == NOT_MODIFIED) {
                    return known;
                } else if (code(e).equals("NoSuchKey")) {
                    return Optional.empty();
                }
                throw e;
            }
        });
    }

    /** Writes a file if it has this tag, or with none if it is not there. Returns its new tag if it was written. */
    private Optional<String> putIf(String name, byte[] content, Optional<String> tag) throws IOException {
        PutObjectRequest.Builder request = putRequest(name);
        tag.ifPresentOrElse(request::ifMatch, () -> request.ifNoneMatch("*"));
        return call(s3 -> {
            try {
                return Optional.of(s3.putObject(request.build(), RequestBody.fromBytes(content))
                        .eTag());
            } catch (S3Exception e) {
                // The file has another tag, is being written by someone else, or has been deleted.
                if (e.statusCode() == 412 || e.statusCode() == 409 || code(e).equals("NoSuchKey")) {
                    return Optional.empty();
                }
                throw e;
            }
        });
    }

    /** Some servers take a conditional write and overwrite the file regardless, so this makes two that ought to fail. */
    private void checkConditions() throws IOException {
        if (!honoursConditions) {
            byte[] content = "Fanstore writes this file to test the server.\n".getBytes(UTF_8);
            putIf(PROBE, content, Optional.empty());
            if (putIf(PROBE, content, Optional.empty()).isPresent()
                    || putIf(PROBE, content, Optional.of("\"" + "0".repeat(32) + "\""))
                            .isPresent()) {
                throw new IOException(
                        address.server() + " ignores the conditions of a write (If-Match and If-None-Match),"
                                + " so an archive would not be safe on it: upgrade it, or use another server");
            }
            honoursConditions = true;
        }
    }

    private PutObjectRequest.Builder putRequest(String name) {
        return PutObjectRequest.builder().bucket(address.bucket()).key(address.prefix() + name);
    }

    private <T> T call(Function<S3Client, T> request) throws IOException {
        try {
            if (client == null) {
                client = connect();
            }
            return request.apply(client);
        } catch (S3Exception e) {
            throw new IOException(explain(e), e);
        } catch (SdkException | UncheckedIOException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new IOException(
                    address.server() + " cannot be reached: "
                            + (cause instanceof UnknownHostException ? "there is no host named " : "")
                            + requireNonNullElse(cause.getMessage(), cause.toString()),
                    e);
        }
    }

    private String explain(S3Exception e) {
        String said = e.awsErrorDetails() == null || e.awsErrorDetails().errorMessage() == null
                ? "status " + e.statusCode()
                : code(e) + ": " + e.awsErrorDetails().errorMessage();
        return switch (code(e)) {
            case "NoSuchBucket" ->
                "%s has no bucket called %s: create it, or correct url".formatted(address.server(), address.bucket());
            case "InvalidAccessKeyId" -> address.server() + " does not know the access-key";
            case "SignatureDoesNotMatch" -> address.server() + " refuses the secret-key";
            case "AccessDenied" -> "the keys give no right to get, put, list or delete in " + address;
            default ->
                e.statusCode() == NOT_IMPLEMENTED
                        ? address.server() + " lacks a feature that an archive needs, such as conditional writes ("
                                + said + ")"
                        : address + ": " + said;
        };
    }

    private static String code(S3Exception e) {
        return e.awsErrorDetails() == null
                ? ""
                : requireNonNullElse(e.awsErrorDetails().errorCode(), "");
    }

    /** Everything is set here, so the SDK reads no profile and never asks a cloud's metadata service. */
    private S3Client connect() {
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(4))
                        .socketTimeout(Duration.ofSeconds(20)))
                .credentialsProvider(StaticCredentialsProvider.create(
                        AwsBasicCredentials.create(address.accessKey(), address.secretKey())))
                .region(Region.of(address.region()))
                .defaultsMode(DefaultsMode.STANDARD)
                .overrideConfiguration(settings -> settings.defaultProfileFile(
                                ProfileFile.aggregator().build())
                        .apiCallAttemptTimeout(Duration.ofSeconds(25))
                        .retryStrategy(AwsRetryStrategy.standardRetryStrategy().toBuilder()
                                .maxAttempts(2)
                                .build()))
                // Many other servers refuse the checksums, the chunks and the addresses that AWS itself takes.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
        address.endpoint()
                .ifPresent(endpoint -> builder.endpointOverride(endpoint)
                        .serviceConfiguration(s3 -> s3.pathStyleAccessEnabled(true)
                                .chunkedEncodingEnabled(false)
                                .expectContinueEnabled(false)));
        return builder.build();
    }
}
