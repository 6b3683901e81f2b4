package io.fanstore.host.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Position;
import io.fanstore.host.journal.Positions;
import org.junit.jupiter.api.Test;

class StoreStateTest {
    private static final Position EMPTY = Positions.of("ours", "0", 0);
    private static final Position HEAD = Positions.of("ours", "e1", 10);
    private static final Position FOREIGN = Positions.of("theirs", "e1", 20);

    private final StoreState fresh = new StoreState.New();
    private final StoreState running = fresh.wrote(HEAD);
    private final StoreState stopped = running.writesEnded(HEAD);

    @Test
    void aNewHomeLearnsItsStoreFromTheFirstWriteOrFromAJournalThatHasSome() {
        assertThat(fresh.opened(EMPTY, position -> true)).isEqualTo(fresh);
        assertThat(running).isEqualTo(new StoreState.Open(new StoreState.LastWrite(HEAD, false)));
        assertThat(fresh.opened(HEAD, position -> true))
                .isEqualTo(stopped)
                .isEqualTo(new StoreState.Open(new StoreState.LastWrite(HEAD, true)));
    }

    @Test
    void aStoreIsLostWithAnEmptyOrForeignJournalUntilItsOwnIsBack() {
        var lost = new StoreState.Lost(running.lastWrite());

        assertThat(running.opened(EMPTY, position -> false)).isEqualTo(lost);
        assertThat(running.opened(FOREIGN, position -> false)).isEqualTo(lost);
        assertThat(lost.wrote(FOREIGN).writesEnded(FOREIGN)).isEqualTo(lost);
        assertThat(lost.opened(HEAD, position -> true)).isEqualTo(stopped);
    }

    @Test
    void aRebuildEndsOnlyWhenItsOwnJournalIsInForce() {
        StoreState begun = stopped.rebuildBegan("text");
        StoreState ready = begun.replacementReady(FOREIGN);

        assertThat(begun.opened(HEAD, position -> true)).isEqualTo(begun);
        assertThat(ready.opened(HEAD, HEAD::equals)).isEqualTo(begun);
        assertThat(ready.opened(FOREIGN, FOREIGN::equals))
                .isEqualTo(new StoreState.Open(new StoreState.LastWrite(FOREIGN, true)));
    }
}
