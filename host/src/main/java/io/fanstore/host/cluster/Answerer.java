package io.fanstore.host.cluster;

import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.AttachedCopy;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.follow.SharedFollower;
import io.fanstore.host.journal.postgres.RequestTable;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Does what other hosts, and this one, have asked of a shared copy that this host holds. */
record Answerer(Cluster cluster, CopyHolder holder, CopyHolder.Holding holding) {

    /** A further argument of {@link Ask#SETTLE}, which a host that has no budgets passes over. */
    static final String KEEP_RESTING = "keep-resting";

    /** Answers a request, unless the lease is given up meanwhile. The next holder then takes the request up. */
    void answer(RequestTable.Request request) {
        Optional<AttachedCopy> copy = holder.follower().copy();
        try {
            if (copy.isPresent() && isStillHeld()) {
                List<String> answer = outcome(request.words(), copy.get());
                if (isStillHeld() && !Thread.currentThread().isInterrupted()) {
                    // Whoever has asked may look at the report next.
                    holder.report(holding, "");
                    cluster.requests().answer(request, holding.lease().term(), answer);
                }
            }
        } catch (InterruptedException nobodyWaitsAnyMore) {
            Thread.currentThread().interrupt();
        } catch (StorageException e) {
            cluster.log().log(Level.DEBUG, "an answer could not be stored, so the request is done again", e);
        }
    }

    @SuppressWarnings("ReferenceEquality") // A later term of this host is another holding.
    private boolean isStillHeld() {
        return holder.holding().orElse(null) == holding;
    }

    private List<String> outcome(List<String> words, AttachedCopy copy) throws InterruptedException {
        try {
            return answer(Ask.Outcome.DONE, perform(Ask.valueOf(words.get(0)), words.subList(1, words.size()), copy));
        } catch (NotInSyncException e) {
            return answer(Ask.Outcome.BEHIND, Stream.empty());
        } catch (DamagedCopyException e) {
            return answer(
                    Ask.Outcome.DAMAGED,
                    Stream.concat(Stream.of(Reasons.of(e), e.possiblyEdited()), e.resumeKey().stream()));
        } catch (IOException e) {
            return answer(Ask.Outcome.BACKEND_FAILED, Stream.of(Reasons.of(e)));
        } catch (RuntimeException | Error e) {
            return answer(Ask.Outcome.FAILED, Stream.of(Reasons.of(e)));
        }
    }

    private Stream<?> perform(Ask ask, List<String> arguments, AttachedCopy copy)
            throws IOException, InterruptedException {
        SharedFollower follower = holder.follower();
        switch (ask) {
            case AWAIT ->
                requireInUse(copy, () -> follower.await(new Commit(number(arguments, 0), number(arguments, 1))));
            case SYNC -> requireInUse(copy, follower::sync);
            case SETTLE -> {
                Duration timeout = Duration.ofMillis(number(arguments, 0));
                if (arguments.contains(KEEP_RESTING)) {
                    copy.refresh(timeout);
                } else {
                    copy.settle(timeout);
                }
            }
            case NOTE_MISMATCH -> copy.noteMismatch(arguments.get(0));
            case ACCEPT_MISSING_FOLDER -> copy.acceptMissingFolder();
            case SALVAGE -> copy.salvage();
            case REFILL -> copy.refill();
            default -> {
                return values(ask, arguments, copy);
            }
        }
        return Stream.empty();
    }

    private Stream<?> values(Ask ask, List<String> arguments, AttachedCopy copy)
            throws IOException, InterruptedException {
        return switch (ask) {
            case UNUSE ->
                holder
                        .follower()
                        .unuse(
                                Duration.ofMillis(number(arguments, 0)),
                                () -> cluster.copies().choose(copy.name(), false))
                        .stream();
            case SHORTFALL ->
                copy.shortfall(number(arguments, 0), arguments.stream().skip(1).findFirst()).stream();
            case POSITION -> Stream.of(copy.position());
            case POSITION_AS_FILLED -> Stream.of(copy.positionAsFilled());
            case COLLECTIONS -> copy.collections().stream();
            case SCAN -> RemoteCopy.words(copy.scan(arguments.get(0), arguments.get(1), (int) number(arguments, 2)));
            case IS_ARCHIVE -> Stream.of(copy.past().isPresent());
            case HISTORY, MOMENT_AT, COLLECTIONS_AT, SCAN_AT, HAD_SAME_COLLECTIONS, CHECK_PAST, KEPT_RANGES ->
                RemoteHistory.answer(ask, arguments, copy.past().orElseThrow());
            case EARLIER_RECORDS -> copy.earlierRecords().stream();
            default -> throw new IllegalArgumentException(ask + " has no values");
        };
    }

    /** A wait passes over a copy that is unused, and the host that asked began with this one in use. */
    private static void requireInUse(AttachedCopy copy, Runnable wait) {
        boolean wasInUse = copy.isInUse();
        wait.run();
        if (!wasInUse || !copy.isInUse()) {
            throw new NotInSyncException(List.of());
        }
    }

    private static long number(List<String> arguments, int index) {
        return Long.parseLong(arguments.get(index));
    }

    private static List<String> answer(Ask.Outcome outcome, Stream<?> values) {
        return Stream.concat(Stream.of(outcome), values).map(Object::toString).toList();
    }
}
