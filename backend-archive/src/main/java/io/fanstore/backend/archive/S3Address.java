package io.fanstore.backend.archive;

import java.net.URI;
import java.util.Optional;

/**
 * Where in S3 an archive is, and the keys to it.
 *
 * @param prefix empty, or ending in {@code /}
 * @param endpoint none for AWS itself
 */
record S3Address(
        String bucket, String prefix, Optional<URI> endpoint, String region, String accessKey, String secretKey) {
    String url() {
        return "s3://" + bucket + "/" + prefix;
    }

    String server() {
        return endpoint.map(URI::toString).orElse("AWS in " + region);
    }

    /** Leaves the keys out. */
    @Override
    public String toString() {
        return url() + " at " + server();
    }
}
