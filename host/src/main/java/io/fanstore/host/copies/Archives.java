package io.fanstore.host.copies;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Moment;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.CopyHistory;
import io.fanstore.host.follow.FollowedCopy;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** Finds the back ends that keep their past, and the states in it. */
public final class Archives {
    /** Is told of an archive's times. */
    public interface Listener {
        void kept(Moment moment) throws IOException;
    }

    private final Backends backends;

    public Archives(Backends backends) {
        this.backends = backends;
    }

    /** Returns the names of the archives. A back end that cannot be asked is left out. */
    public List<String> names() {
        var names = new TreeSet<String>();
        for (FollowedCopy copy : backends.copies()) {
            try {
                CopyWork.on(copy, copy::past).ifPresent(past -> names.add(copy.name()));
            } catch (StorageException notKnown) {
                // Asking for it by name gives the reason.
            }
        }
        return List.copyOf(names);
    }

    /** Gives an archive time to catch up, and then tells of each time that it has, oldest first. */
    public void history(String backend, Duration timeout, Listener listener) throws IOException {
        FollowedCopy copy = backends.copy(backend);
        CopyHistory past = CopyWork.on(copy, () -> pastOf(copy, timeout));
        for (List<Moment> page = CopyWork.on(copy, () -> past.history(Instant.EPOCH)); !page.isEmpty(); ) {
            for (Moment moment : page) {
                listener.kept(moment);
            }
            Instant next = page.get(page.size() - 1).time().plusNanos(1);
            page = CopyWork.on(copy, () -> past.history(next));
        }
    }

    /**
     * Returns the last state that an archive kept at or before a time.
     *
     * @param time empty for its latest state
     * @param timeout how long the archive gets to catch up first
     */
    public ArchivedState at(String backend, Optional<Instant> time, Duration timeout) {
        FollowedCopy copy = backends.copy(backend);
        return CopyWork.on(copy, () -> {
            CopyHistory past = pastOf(copy, timeout);
            Instant present = present(past);
            Instant kept =
                    past.momentAt(time.filter(present::isAfter).orElse(present)).time();
            if (time.filter(present::isBefore).isPresent()) {
                throw new IOException("the time %s has yet to come: it has those from %s to %s"
                        .formatted(
                                time.get(), past.history(Instant.EPOCH).get(0).time(), kept));
            }
            return ArchivedState.of(copy, past, kept);
        });
    }

    /** Returns the time now, or the last kept one if that is later: it may be from another host's clock, or one since set back. */
    private static Instant present(CopyHistory past) throws IOException, InterruptedException {
        Instant time = Instant.now();
        for (List<Moment> later = past.history(time); !later.isEmpty(); later = past.history(time.plusNanos(1))) {
            time = later.get(later.size() - 1).time();
        }
        return time;
    }

    private static CopyHistory pastOf(FollowedCopy copy, Duration timeout) throws IOException, InterruptedException {
        CopyHistory past = copy.past()
                .orElseThrow(() -> new IOException("it keeps no past: run add archive for a back end that does"));
        copy.settle(timeout);
        return past;
    }
}
