package io.fanstore.e2e;

import static java.util.Comparator.comparingLong;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What the clients of one store did and saw, and the rules that this must keep. Any thread may add to it.
 *
 * <p>No two puts have the same document, so a read shows which write it saw. Versions order the writes to a record, and
 * a counter that serves as the clock tells which calls ended before others began.
 */
final class History {
    /** The clock's readings before and after a call. */
    record Span(long began, long ended) {}

    /** A put, or with no document a delete. */
    record Write(RecordId id, Optional<Document> document, long version, Span span) {}

    /**
     * Writes that an operator was told are lost.
     *
     * @param span that of the command which named them
     * @param until when a later command had to bring them back
     */
    record Loss(Predicate<Write> names, Span span, long until) {}

    /** {@code ownVersion} is that of a write whose condition held, which is a read too. It is 0 for a plain read. */
    private record Read(RecordId id, Optional<Document> document, Span span, long ownVersion) {
        boolean mustSee(Write write) {
            return ownVersion > 0 ? write.version() < ownVersion : write.span().ended() < span.began();
        }

        boolean mayHaveSeen(Write write) {
            return write.document().equals(document)
                    && (ownVersion > 0
                            ? write.version() < ownVersion
                            : write.span().began() < span.ended());
        }
    }

    private record Version(RecordId id, long number) {}

    private final Tally tally;
    private final Map<Version, Optional<Document>> contents = new HashMap<>();
    private final Set<Write> unknownOutcomes = new HashSet<>();
    private final Map<Document, RecordId> everWritten = new HashMap<>();
    private final List<String> reusedVersions = new ArrayList<>();

    // These three go back to the last check. The first write of each record is its state at that check.
    private final Map<RecordId, List<Write>> writes = new HashMap<>();
    private final List<Read> reads = new ArrayList<>();
    private final List<Loss> losses = new ArrayList<>();

    private long clock;
    private long highestVersion;

    History(Tally tally) {
        this.tally = tally;
    }

    synchronized long now() {
        return ++clock;
    }

    Span since(long began) {
        return new Span(began, now());
    }

    synchronized void acknowledged(Write write) {
        noteVersion(write.id(), write.version(), write.document());
        add(write);
    }

    /** An import does not tell its versions. Nothing else writes these records, so any higher number orders it right. */
    synchronized void imported(Map<RecordId, Document> records, Span span) {
        long version = ++highestVersion;
        records.forEach((id, document) -> add(new Write(id, Optional.of(document), version, span)));
    }

    /** Notes a write that may or may not have been made. */
    synchronized void outcomeUnknown(RecordId id, Optional<Document> document, Span span) {
        document.ifPresent(written -> everWritten.put(written, id));
        unknownOutcomes.add(new Write(id, document, 0, span));
    }

    synchronized void read(RecordId id, Optional<StoredRecord> found, Span span) {
        tally.add(Tally.Outcome.READ);
        found.ifPresent(record -> noteVersion(id, record.version(), Optional.of(record.document())));
        reads.add(new Read(id, found.map(StoredRecord::document), span, 0));
    }

    /** Notes that a write was made on the condition that its record was as its client had once seen it. */
    synchronized void conditionHeld(Write write, Optional<StoredRecord> expected) {
        tally.add(Tally.Outcome.CONDITION_HELD);
        reads.add(new Read(write.id(), expected.map(StoredRecord::document), write.span(), write.version()));
    }

    synchronized void named(Loss loss) {
        losses.add(loss);
    }

    /** Checks all that happened since the last check, given the whole store at a moment when no client is at work. */
    synchronized void check(Map<RecordId, StoredRecord> store, long head) {
        Span now = since(now());
        store.keySet().forEach(id -> writes.putIfAbsent(id, new ArrayList<>()));
        List<String> wrongReads = faultsOfReads();
        writes.keySet().forEach(id -> read(id, Optional.ofNullable(store.get(id)), now));

        assertThat(firstFew(reusedVersions))
                .as("versions that name two contents")
                .isEmpty();
        assertThat(firstFew(faultsOfReads()))
                .as("acknowledged writes that are gone, unnamed")
                .isEmpty();
        assertThat(firstFew(wrongReads))
                .as("reads that missed a record or its latest write")
                .isEmpty();

        writes.replaceAll((id, earlier) -> new ArrayList<>(List.of(stateOf(id, store, head, now))));
        highestVersion = Math.max(highestVersion, head);
        unknownOutcomes.clear();
        losses.clear();
    }

    /** A restore gives records new versions, and a record that it removed has a deletion that no client made. */
    private Write stateOf(RecordId id, Map<RecordId, StoredRecord> store, long head, Span now) {
        StoredRecord record = store.get(id);
        Optional<Document> document = Optional.ofNullable(record).map(StoredRecord::document);
        Optional<Write> latest = writes.get(id).stream().max(comparingLong(Write::version));
        boolean isAsWritten = latest.map(Write::document).equals(Optional.of(document));
        if (!isAsWritten) {
            tally.add(Tally.Outcome.WRITE_LOST_AND_NAMED);
        }
        long version =
                record != null ? record.version() : isAsWritten ? latest.get().version() : head;
        return new Write(id, document, version, now);
    }

    private List<String> faultsOfReads() {
        List<String> faults =
                reads.stream().flatMap(read -> faultOf(read).stream()).toList();
        reads.clear();
        return faults;
    }

    /** A read sees the latest write before it or a later one. If that write was named as lost, it may see any other. */
    private Optional<String> faultOf(Read read) {
        List<Write> ofRecord = writes.getOrDefault(read.id(), List.of());
        Optional<Write> latest = ofRecord.stream().filter(read::mustSee).max(comparingLong(Write::version));
        long least = latest.map(Write::version).orElse(0L);
        boolean isRight = (latest.isEmpty() && read.document().isEmpty())
                || ofRecord.stream().anyMatch(write -> write.version() >= least && read.mayHaveSeen(write))
                || unknownOutcomes.stream().anyMatch(write -> write.id().equals(read.id()) && read.mayHaveSeen(write))
                || (latest.filter(write -> isNamedAsLost(write, read)).isPresent() && isOwnOrAbsent(read));
        return isRight
                ? Optional.empty()
                : Optional.of("%s was %s in %s, after %s"
                        .formatted(
                                read.id(),
                                show(read.document()),
                                read.span(),
                                latest.map(Write::toString).orElse("no write")));
    }

    private boolean isNamedAsLost(Write write, Read read) {
        return losses.stream()
                .anyMatch(loss -> loss.names().test(write)
                        && write.span().began() < loss.span().ended()
                        && loss.span().began() < read.span().ended()
                        && read.span().began() < loss.until());
    }

    private boolean isOwnOrAbsent(Read read) {
        return read.document()
                .map(document -> read.id().equals(everWritten.get(document)))
                .orElse(true);
    }

    private void add(Write write) {
        tally.add(Tally.Outcome.WRITE_ACKNOWLEDGED);
        write.document().ifPresent(document -> everWritten.put(document, write.id()));
        writes.computeIfAbsent(write.id(), id -> new ArrayList<>()).add(write);
    }

    private void noteVersion(RecordId id, long version, Optional<Document> document) {
        highestVersion = Math.max(highestVersion, version);
        Optional<Document> before = contents.putIfAbsent(new Version(id, version), document);
        if (before != null && !before.equals(document)) {
            reusedVersions.add(
                    "%s in version %d was %s and then %s".formatted(id, version, show(before), show(document)));
        }
    }

    private static String show(Optional<Document> document) {
        return document.map(Document::toJson).orElse("absent");
    }

    private static List<String> firstFew(List<String> faults) {
        return faults.stream().limit(5).toList();
    }
}
