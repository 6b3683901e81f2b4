package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.lang.System.Logger.Level;

/**
 * Keeps aside what a catch-up would destroy, when the copy may be the only one to have it. That is so in two cases. The
 * copy has gone back in time, because an operator put a backup in its place. Or the journal has, so that the copy may
 * hold writes from a history that the journal has lost; the gap in the journal's numbers shows that.
 */
final class EarlierRecords {
    private static final long NOWHERE = -1;

    private final CallThread calls;
    private final Context context;

    /** Where the copy was when its records were kept. A catch-up that fails does not keep them at every retry. */
    private long keptAt = NOWHERE;

    EarlierRecords(CallThread calls, Context context) {
        this.calls = calls;
        this.context = context;
    }

    /** Returns what the names of a back end's folders of earlier records begin with. */
    static String label(String backend) {
        return backend + "-earlier";
    }

    void keepAsideIfAny(Position position, Position lastKnown) throws IOException, InterruptedException {
        long furthest = Positions.furthest(position).sequence();
        boolean copyWentBack = (position.sequence() > 0 ? position.sequence() : furthest) < lastKnown.sequence();
        boolean journalWentBack = furthest > 0 && context.journal().gaps().mayHaveLost(furthest);
        if (!(copyWentBack || journalWentBack) || keptAt == position.sequence()) {
            return;
        }
        String name = calls.backend().name();
        try (var aside = new AsideRecords(context.home(), label(name))) {
            new Comparer(context.journal(), calls, Comparer.ALL, compared -> {}).compare(difference -> {
                if (difference.inCopy() != null) {
                    aside.add(difference.id(), difference.inCopy());
                }
            });
            aside.keep()
                    .ifPresent(folder -> context.log().log(
                            Level.WARNING, "what %s held before it caught up is kept in %s".formatted(name, folder)));
        }
        keptAt = position.sequence();
    }

    void caughtUp() {
        keptAt = NOWHERE;
    }
}
