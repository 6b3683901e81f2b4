package io.fanstore.host.copies;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.Difference;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Stages the changes that make a journal match a copy, and keeps aside the records that they replace. It leaves alone
 * the records that the back end refused, and the collections that it is not set to keep.
 */
final class RestoreStager {
    private final RestoreRequest request;
    private final FollowedCopy copy;
    private final Journal journal;
    private final Staging staging;
    /** Whether the journal knows of every record that the copy was ever given. */
    private final boolean journalKnowsAll;

    private boolean metEditedEnd;

    RestoreStager(RestoreRequest request, Journal journal, Staging staging, boolean journalKnowsAll) {
        this.request = request;
        this.copy = request.copy();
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
        try (var aside = new AsideRecords(request.home(), "journal")) {
            var listener = new Difference.Listener() {
                @Override
                public void differs(Difference difference) throws IOException {
                    if (isToBeRestored(difference)) {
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
                                        .formatted(copy.name(), Reasons.of(damage)),
                                damage);
                    }
                    metEditedEnd = true;
                }
            };
            long records = copy.compare(journal, asOf, listener, request.progress());
            aside.keep();
            return counter.toComparison(records);
        }
    }

    /** Keeps the copy's version of each record that {@link #stage} left alone, since the copy is about to lose it. */
    void keepAsideWhatWasWrittenAgain(long asOf) throws IOException, InterruptedException {
        var count = new AtomicLong();
        try (var aside = new AsideRecords(request.home(), copy.name())) {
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
                                            copy.name(),
                                            request.home().aside()));
        }
    }

    /** Tells whether the copy reported as damage what the restore has taken for an edit. */
    boolean metEditedEnd() {
        return metEditedEnd;
    }

    private boolean isToBeRestored(Difference difference) {
        if (copy.keeps(difference.id().collection())) {
            return difference.refusalBy(copy, journal).isEmpty();
        }
        // Also restore a collection outside the setting "collections" if the journal has lost it.
        return !journalKnowsAll && journal.get(difference.id()).isEmpty();
    }

    private void stage(Difference difference, AsideRecords aside) throws IOException {
        RecordId id = difference.id();
        Document inCopy = difference.inCopy();
        Document inJournal = difference.inJournal();
        staging.add(inCopy == null ? new Change.Delete(id) : new Change.Put(id, inCopy), 0);
        if (inJournal != null && request.confirmed()) {
            aside.add(id, inJournal);
        }
    }
}
