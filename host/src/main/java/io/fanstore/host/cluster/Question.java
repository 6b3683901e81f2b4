package io.fanstore.host.cluster;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.journal.postgres.RequestTable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** One request to the holder of a shared copy, whichever host that is or becomes. Closing it takes the request back. */
final class Question implements AutoCloseable {
    /** What the holder said. */
    record Answer(Ask.Outcome outcome, List<String> values) {
        /** Returns the values, or throws what the holder met. */
        List<String> orThrow() throws IOException {
            return switch (outcome) {
                case DONE, BEHIND -> values;
                case DAMAGED ->
                    throw new DamagedCopyException(
                            values.get(0),
                            values.size() > 2 ? values.get(2) : null,
                            Boolean.parseBoolean(values.get(1)));
                case BACKEND_FAILED -> throw new IOException(values.get(0));
                case FAILED -> throw new StorageException(values.get(0));
            };
        }
    }

    /** What to do while no host that is up is able to follow the copy. */
    enum WithoutHolder {
        KEEP_WAITING,
        GIVE_UP
    }

    private static final long LONGEST_PAUSE_MILLIS = 50;
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);

    private final Cluster cluster;
    private final RequestTable.Request request;
    private final long began = System.nanoTime();

    Question(Cluster cluster, Runnable wakeCoordinator, String copy, Ask ask, Object... arguments) {
        this.cluster = cluster;
        this.request = new RequestTable.Request(
                UUID.randomUUID().toString(),
                copy,
                Stream.concat(Stream.of(ask), Stream.of(arguments))
                        .map(Object::toString)
                        .toList());
        cluster.requests().ask(request);
        wakeCoordinator.run();
    }

    String copy() {
        return request.copy();
    }

    /** Returns the answer, or nothing if there is none by the time that has passed since the question was put. */
    Optional<Answer> await(Duration timeout, WithoutHolder withoutHolder) throws InterruptedException {
        long lastLook = began - BETWEEN_LOOKS.toNanos();
        long lastHeld = System.nanoTime();
        for (long pause = 1; ; pause = Math.min(pause + pause / 4 + 1, LONGEST_PAUSE_MILLIS)) {
            Optional<List<String>> words = cluster.requests().ask(request);
            long now = System.nanoTime();
            if (words.isPresent() || Duration.ofNanos(now - began).compareTo(timeout) >= 0) {
                return words.map(all -> new Answer(Ask.Outcome.valueOf(all.get(0)), all.subList(1, all.size())));
            }
            if (now - lastLook >= BETWEEN_LOOKS.toNanos()) {
                lastLook = now;
                Optional<CopyTable.Copy> row = cluster.copy(copy());
                lastHeld = row.flatMap(CopyTable.Copy::holder).isPresent() ? now : lastHeld;
                boolean mayCome = row.filter(found -> new SharedStatus(found).canBeFollowed())
                                .isPresent()
                        && now - lastHeld < HeldLease.LENGTH.toNanos();
                if (row.isEmpty()
                        || (!mayCome
                                && (withoutHolder == WithoutHolder.GIVE_UP
                                        || !row.get().used()))) {
                    return Optional.empty();
                }
            }
            Thread.sleep(pause);
        }
    }

    @Override
    public void close() {
        try {
            if (cluster.journal().outage().isEmpty()) {
                cluster.requests().withdraw(request);
            }
        } catch (StorageException e) {
            // The request lapses by itself.
        }
    }
}
