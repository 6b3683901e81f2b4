package io.fanstore.host.cluster;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.postgres.JournalMove;
import io.fanstore.host.journal.postgres.Location;
import io.fanstore.host.journal.postgres.PostgresJournal;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Decides which journal a home uses, and opens it. The settings file alone decides, so writing that file is the one step that
 * moves a store, wherever a kill may land.
 */
final class JournalInForce implements AutoCloseable {
    private sealed interface State {}

    private record Open(Journal journal) implements State {}

    /** The home is set to use a shared journal, and the next use tries again to open it. */
    private record Unopened(StorageException cause) implements State {}

    private final Home home;
    private final JournalSettings settings;
    private final ThisHost host;
    private final Runnable onCommit;
    private volatile State state;
    private boolean closed;

    JournalInForce(Home home, JournalSettings settings, ThisHost host, Runnable onCommit) {
        this.home = home;
        this.settings = settings;
        this.host = host;
        this.onCommit = onCommit;
        this.state = settings.exist() ? openShared() : listened(new SqliteJournal(home.journal()));
    }

    /** Returns the journal, or throws the reason why there is none. */
    Journal get() {
        if (state instanceof Open open) {
            return open.journal();
        }
        synchronized (this) {
            if (state instanceof Unopened && !closed) {
                state = openShared();
            }
            if (state instanceof Unopened unopened) {
                throw new StorageException(String.valueOf(unopened.cause().getMessage()), unopened.cause());
            }
            return ((Open) state).journal();
        }
    }

    /** Returns the journal if it is open. It never blocks. */
    Optional<Journal> ifOpen() {
        return state instanceof Open open ? Optional.of(open.journal()) : Optional.empty();
    }

    /** Does what the next start would do, if the settings file has been written. Nobody may be using the journal. */
    synchronized void followSettings() {
        if (settings.exist() && !closed) {
            ifOpen().ifPresent(Journal::close);
            state = openShared();
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        ifOpen().ifPresent(Journal::close);
    }

    private State openShared() {
        try {
            Supplier<Location> location = settings.follow();
            String id = host.id();
            if (SqliteJournal.exists(home.journal())) {
                retireOwnJournal(location, id);
            }
            return listened(new PostgresJournal(location, id));
        } catch (StorageException e) {
            return new Unopened(e);
        }
    }

    /** Ends a move. The home's own journal goes aside only if the shared one has all of it. */
    private void retireOwnJournal(Supplier<Location> location, String id) {
        try (var own = new SqliteJournal(home.journal())) {
            Position head = own.head();
            boolean holdsThisStore = JournalMove.putInForce(location.get(), head);
            if (head.sequence() > 0 && !(holdsThisStore && hasInHistory(location, id, head))) {
                throw new StorageException(
                        "this home's own journal has writes that are not in %s: delete %s and restart to go on with the home's, or move %s away to give it up"
                                .formatted(location.get(), settings.file(), home.journal()));
            }
            own.closeAndMoveAside();
        }
    }

    private static boolean hasInHistory(Supplier<Location> location, String id, Position position) {
        try (var shared = new PostgresJournal(location, id)) {
            return shared.hasInHistory(position);
        }
    }

    private State listened(Journal journal) {
        journal.onCommit(onCommit);
        return new Open(journal);
    }
}
