package io.fanstore.host.journal.sqlite;

import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.sqlite.DamagedFile.IndexEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies the rows that can be reached in a damaged journal into a draft, and lists the rest.
 *
 * <p>The rows are read in the order of their numbers, skipping what is damaged. The index of keys is then read in the
 * same way. It leads to any sound rows that were skipped, and names the records of the others. A skipped range is
 * reported without names only if the index is damaged too, or if a kill left the keys of that range unfolded.
 */
final class RowSalvage {

    /** Is told of changes that could not be copied. */
    interface Reporter {
        void report(long first, long last, Optional<RecordId> id);
    }

    private record Range(long first, long last) {}

    private static final int PROGRESS_STEP = 1_000;

    private final DamagedFile old;
    private final Database draft;
    private final Reporter reporter;
    private final LongConsumer progress;
    private long highest;
    private long copied;
    private @Nullable RecordId indexReached;

    RowSalvage(DamagedFile old, Database draft, Reporter reporter, LongConsumer progress) {
        this.old = old;
        this.draft = draft;
        this.reporter = reporter;
        this.progress = progress;
    }

    /**
     * Returns the highest number that was met.
     *
     * @param end the old head, or {@link Long#MAX_VALUE} if unknown
     * @param recentKeys those that the old journal has in memory, if it is open
     * @param namedUpTo the number up to which every row has its key among those or in the index
     */
    long run(long end, Map<Key, Long> recentKeys, long namedUpTo) {
        List<Range> skipped = copyByNumber(end);
        recentKeys.forEach(
                (key, sequence) -> copyOrName(new IndexEntry(sequence, new RecordId(key.collection(), key.key()))));
        long named = copyThroughIndex(recentKeys.keySet()) ? namedUpTo : 0;
        for (Range range : skipped) {
            if (range.first() <= range.last() && named < range.last()) {
                reporter.report(Math.max(range.first(), named + 1), range.last(), Optional.empty());
            }
        }
        progress.accept(copied);
        return highest;
    }

    private List<Range> copyByNumber(long end) {
        var skipped = new ArrayList<Range>();
        long from = DamagedFile.START;
        while (!old.rows(from, Long.MAX_VALUE, this::copy)) {
            long damaged = highest + 1;
            from = endOfDamage(damaged);
            Optional<Row> next = firstRow(from);
            skipped.add(new Range(damaged, next.map(row -> row.sequence() - 1).orElse(end)));
            if (next.isEmpty()) {
                break;
            }
        }
        return skipped;
    }

    /** Finds a number from which reading works again, by doubling the step and then halving it. */
    private long endOfDamage(long damaged) {
        long bad = damaged - 1;
        long good = damaged;
        while (good < DamagedFile.SEQUENCE_LIMIT && !old.rows(good, 1, row -> {})) {
            bad = good;
            good += good - damaged + 1;
        }
        while (good - bad > 1) {
            long middle = bad + (good - bad) / 2;
            if (old.rows(middle, 1, row -> {})) {
                good = middle;
            } else {
                bad = middle;
            }
        }
        return good;
    }

    /** Tells whether the whole index could be read, so that every missing row has been named. */
    private boolean copyThroughIndex(Set<Key> outdated) {
        Consumer<IndexEntry> visit = entry -> {
            indexReached = entry.id();
            if (!outdated.contains(Key.of(entry.id()))) {
                copyOrName(entry);
            }
        };
        // After a row has failed to be read, SQLite finds its place in the index by a search, which may pass over
        // damage. So the proof that the index is whole is a walk that reads nothing else.
        boolean whole = old.index(null, entry -> {});
        if (old.index(null, visit)) {
            return whole;
        }
        // The ids that have been copied serve as places from which to try again, in growing steps.
        long step = 0;
        for (RecordId from = copiedIdAhead(step); from != null; from = copiedIdAhead(step)) {
            indexReached = from;
            if (old.index(from, visit)) {
                break;
            }
            step = from.equals(indexReached) ? step + step / 4 + 1 : 0;
        }
        return false;
    }

    private @Nullable RecordId copiedIdAhead(long skip) {
        return draft.exclusively(sql -> sql.first(
                        """
                        SELECT collection, key FROM keys WHERE (collection, key) > (?, ?)
                        ORDER BY collection, key LIMIT 1 OFFSET ?""",
                        row -> new RecordId(row.getString(1), row.getString(2)),
                        indexReached == null ? "" : indexReached.collection(),
                        indexReached == null ? "" : indexReached.key(),
                        skip))
                .orElse(null);
    }

    private void copyOrName(IndexEntry entry) {
        RecordId id = entry.id();
        long sequence = entry.sequence();
        long inDraft = draft.exclusively(sql -> KeyIndex.foldedSequence(Key.of(id), sql));
        if (inDraft < sequence) {
            highest = Math.max(highest, sequence);
            firstRow(sequence)
                    .filter(row -> row.sequence() == sequence && row.id().equals(id))
                    .ifPresentOrElse(this::copy, () -> reporter.report(sequence, sequence, Optional.of(id)));
        }
    }

    private Optional<Row> firstRow(long from) {
        var found = new ArrayList<Row>();
        old.rows(from, 1, found::add);
        return found.stream().findFirst();
    }

    private void copy(Row row) {
        draft.exclusively(sql -> {
            Key key = Key.of(row.id());
            Records.replace(KeyIndex.foldedSequence(key, sql), row.sequence(), row.change(), sql);
            KeyIndex.putFolded(key, row.sequence(), sql);
            return row;
        });
        highest = Math.max(highest, row.sequence());
        if (++copied % PROGRESS_STEP == 0) {
            progress.accept(copied);
        }
    }
}
