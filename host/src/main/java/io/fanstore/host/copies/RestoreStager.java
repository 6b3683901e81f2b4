package io.fanstore.host.copies;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.CopyContent;
import io.fanstore.host.follow.Difference;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Stages the changes that make a journal match a source, and keeps aside the records that they replace. It leaves alone
 * the records that the back end refused, and the collections that it is not set to keep.
 */
final class RestoreStager {
    private final RestoreRequest request;
    private final RestoreSource source;
    /** As much of the source as is to be restored. */
    private final CopyContent copy;

    private final Journal journal;
    private final Staging staging;
    /** Whether the journal knows of every record that the copy was ever given. */
    private final boolean journalKnowsAll;

    private boolean metEditedEnd;
    private List<AsideRecords.KeptFile> kept = List.of();

    RestoreStager(
            RestoreRequest request, RestoreSource source, Journal journal, Staging staging, boolean journalKnowsAll) {
        this.request = request;
        this.source = source;
        this.copy = request.options()
                .collection()
                .<CopyContent>map(only -> new SomeCollections(source.content(), only::equals))
                .orElse(source.content());
        this.journal = journal;
        this.staging = staging;
        this.journalKnowsAll = journalKnowsAll;
    }

    /**
     * Compares the two, and returns how they differ.
     *
     * @param asOf records that were written after this number are left alone
     * @param isShown says which differences the operator is told of
     */
    Comparison stage(long asOf, Predicate<Finding> isShown) throws IOException, InterruptedException {
        var counter = new FindingCounter(finding -> {
            if (isShown.test(finding)) {
                request.listener().differs(finding);
            }
        });
        Predicate<String> isKnown = collectionsKnownToSource();
        try (var aside = new AsideRecords(request.home(), "journal")) {
            var listener = new Difference.Listener() {
                @Override
                public void differs(Difference difference) throws IOException {
                    if (isKnown.test(difference.id().collection()) && isToBeRestored(difference)) {
                        counter.add(difference.kind(), difference.id(), "");
                        stage(difference, aside);
                    }
                }

                /** A part whose last records were removed by hand looks cut off. Only a journal can show which went. */
                @Override
                public void damaged(String place, DamagedCopyException damage) {
                    if (!journalKnowsAll || !damage.possiblyEdited()) {
                        throw new StorageException(
                                "nothing was restored, because %s is damaged: %s; mend that, or restore from another back end"
                                        .formatted(source.name(), Reasons.of(damage)),
                                damage);
                    }
                    metEditedEnd = true;
                }
            };
            long records = copy.compare(journal, asOf, listener, request.progress());
            aside.keep();
            kept = aside.files();
            return counter.toComparison(records);
        }
    }

    /** Keeps the copy's version of each record that {@link #stage} left alone, since the copy is about to lose it. */
    void keepAsideWhatWasWrittenAgain(long asOf) throws IOException, InterruptedException {
        var count = new AtomicLong();
        try (var aside = new AsideRecords(request.home(), source.name())) {
            Difference.Listener keep = difference -> {
                if (difference.inCopy() != null
                        && difference.row() != null
                        && difference.row().sequence() > asOf) {
                    aside.add(difference.id(), difference.inCopy());
                    count.incrementAndGet();
                }
            };
            copy.compare(journal, Long.MAX_VALUE, keep, request.progress());
            aside.keep();
        }
        if (count.get() > 0) {
            request.listener()
                    .notice(
                            "%d of the records in %s have been written again since the failover, and stay as they are: the copy's versions are kept under %s"
                                    .formatted(
                                            count.get(),
                                            source.name(),
                                            request.home().aside()));
        }
    }

    /** Returns the files in which {@link #stage} has kept the records that its changes replace. */
    List<AsideRecords.KeptFile> kept() {
        return kept;
    }

    /** Tells whether the copy reported as damage what the restore has taken for an edit. */
    boolean metEditedEnd() {
        return metEditedEnd;
    }

    /** A copy that was filled for other collections than it is set to keep may never have been given one that it lacks. */
    private Predicate<String> collectionsKnownToSource() throws IOException, InterruptedException {
        return source.position().equals(source.asFilled()) ? collection -> true : copy.collections()::contains;
    }

    private boolean isToBeRestored(Difference difference) {
        if (copy.keeps(difference.id().collection())) {
            return !source.hasRefused(difference, journal);
        }
        // Also restore a collection outside the setting "collections" if the journal has lost it.
        return !journalKnowsAll && journal.get(difference.id()).isEmpty();
    }

    private void stage(Difference difference, AsideRecords aside) throws IOException {
        RecordId id = difference.id();
        Document inCopy = difference.inCopy();
        Document inJournal = difference.inJournal();
        staging.add(inCopy == null ? new Change.Delete(id) : new Change.Put(id, inCopy), 0);
        if (inJournal != null && request.confirmed() && request.options().keepsAside()) {
            aside.add(id, inJournal);
        }
    }
}
