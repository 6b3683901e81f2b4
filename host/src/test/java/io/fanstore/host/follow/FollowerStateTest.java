package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class FollowerStateTest {
    private static final Optional<BackendTable.Refusals> REFUSALS =
            Optional.of(new BackendTable.Refusals(1, "c/k", "no"));

    private final FollowerState starting = new FollowerState.Starting(9);

    @Test
    void aRoundMovesTheCopyOnlyWhenItEnds() {
        FollowerState inRound = starting.found(5).tookPage(2).tookPage(3);

        assertThat(inRound).isEqualTo(new FollowerState.Following(5, 5, Optional.empty()));
        assertThat(inRound.finished(12, REFUSALS)).isEqualTo(new FollowerState.Following(12, 0, REFUSALS));
    }

    @Test
    void refusalsStandDuringTheNextRound() {
        assertThat(starting.finished(9, REFUSALS).found(9).tookPage(1).knownRefusals())
                .isEqualTo(REFUSALS);
    }

    @Test
    void aFailingCopyMustTakeAPageToCountAsWorkingAgain() {
        FollowerState failing = starting.failed("down", false);

        assertThat(failing.found(7)).isEqualTo(new FollowerState.Failing(7, "down", false));
        assertThat(failing.reset()).isEqualTo(new FollowerState.Failing(0, "down", false));
        assertThat(failing.found(7).tookPage(1)).isEqualTo(new FollowerState.Following(7, 1, Optional.empty()));
    }

    @Test
    void aCopyInConflictOrJustResetHasReachedNothing() {
        assertThat(starting.conflicted("ahead", new Position("s.e", 99)).reached())
                .isZero();
        assertThat(starting.finished(9, REFUSALS).reset()).isEqualTo(new FollowerState.Starting(0));
    }
}
