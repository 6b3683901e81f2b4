package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Position;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The copy of one back end, for those who read, verify or repair it, or restore from it. Another host may be following it. */
public interface FollowedCopy extends CopyContent {
    String name();

    BackendStatus status();

    boolean isInUse();

    /** Tells whether the back end answers and takes what it is given. */
    boolean isWorking();

    /** Returns the sequence number up to which the copy was last seen to have every change. */
    long reached();

    /** Returns how many attempts to bring it up to date have failed. */
    long failures();

    CopyWrites writes();

    /** Gives the copy some time to catch up, if it is in use and working. It promises nothing: see {@link #shortfall}. */
    void settle(Duration timeout);

    /** Says what the copy lacks of the changes up to a number, in one collection or all; or nothing if it has them. */
    Optional<String> shortfall(long upTo, Optional<String> collection);

    /** Returns how the copy was found to differ from the journal, or empty text. */
    String mismatch();

    /** Makes the back end {@code failing} for a reason, or with empty text lifts that. */
    void noteMismatch(String mismatch);

    /** Returns how many records the back end had refused when the journal was last asked. */
    long refused();

    /** Returns where a journal keeps this copy's refusals. */
    BackendTable refusalsIn(Journal journal);

    /** Says in which folder the copy's records were last kept before it caught up from an earlier time. */
    Optional<Path> earlierRecords() throws IOException, InterruptedException;

    /** Asks the copy for its position. */
    Position position() throws IOException, InterruptedException;

    /** As {@link #position}, for the collections that the copy was filled for, even if its settings now name others. */
    Position positionAsFilled() throws IOException, InterruptedException;

    /** Returns some of a collection's records from a key on, and none only at the end. */
    List<Entry> scan(String collection, String fromKey, int limit) throws IOException, InterruptedException;

    /** Returns the copy's past, if it is an archive. */
    Optional<CopyHistory> past() throws IOException, InterruptedException;

    /** Lets the copy be filled anew although its folder outside the home has gone. */
    void acceptMissingFolder();

    /** Has the back end put its damage aside and accept edits to its copy. Its position stays. */
    void salvage() throws IOException, InterruptedException;

    /** Has the back end put its damage aside, and then be compared with the journal in full and made to match it. */
    void refill() throws IOException, InterruptedException;

    /** Checks all of the copy's past, if it has one, and tells of each damage in it. */
    default void checkPast(Consumer<DamagedCopyException> damages) throws IOException, InterruptedException {
        Optional<CopyHistory> past = past();
        for (Optional<String> next = past.map(archive -> ""); next.isPresent(); ) {
            String from = next.get();
            try {
                next = past.orElseThrow().checkPast(from);
            } catch (DamagedCopyException damage) {
                damages.accept(damage);
                next = damage.resumeKey();
            }
            if (next.equals(Optional.of(from))) {
                throw new IOException("the check of its past does not move on");
            }
        }
    }

    @Override
    default Pager<Entry> entries(String collection) {
        return new Pager<>(from -> scan(collection, from, Pager.PAGE), Entry::key, "");
    }
}
