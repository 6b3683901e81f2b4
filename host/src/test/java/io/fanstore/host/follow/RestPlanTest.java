package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.support.PaceSettings;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Runs rounds by a clock of its own, which overflows on the way as {@link System#nanoTime} may. */
class RestPlanTest {

    private static final long MB = 1_000_000;

    private long now = Long.MAX_VALUE - Duration.ofSeconds(30).toNanos();
    private RestPlan plan = new RestPlan(PaceSettings.DEFAULT, Limits.DEFAULT, now);

    @Test
    void aStoreWithinItsBudgetOnlyPauses() {
        assertThat(rests(10_000, 0.002, 200_000)).containsOnly(0.05);
        assertThat(rests(100, 0.1, 4 * MB)).containsOnly(0.9);
        assertThat(rests(100, 2, 30 * MB)).containsOnly(5.0);
    }

    @Test
    void aLastingLoadUsesUpTheAllowanceAndIsThenHeldToTheBudget() {
        assertThat(rests(7, 1, 100 * MB)).containsExactly(5.0, 5.0, 5.0, 5.0, 15.0, 19.0, 19.0);
    }

    @Test
    void oneRoundOfAnySizeDoesNotDelayTheWritesAfterIt() {
        assertThat(rest(20, 50_000 * MB)).isEqualTo(5);
        assertThat(rests(10, 0.002, 200_000)).containsOnly(0.05);
    }

    @Test
    void aLongQuietTimeSavesUpNoMoreThanAShortOne() {
        now += Duration.ofDays(30).toNanos();

        assertThat(rests(6, 1, 100 * MB)).endsWith(15.0, 19.0);
    }

    @Test
    void theNextRoundEndsWithinMaxLagOfTheStartOfTheLast() {
        assertThat(rests(5, 8, 4_000 * MB)).containsExactly(5.0, 39.0, 44.0, 44.0, 44.0);
    }

    @Test
    void aQuickRoundInBetweenDoesNotHideHowLongTheNextMayTake() {
        rests(3, 20, 4_000 * MB);

        assertThat(rest(1, 4_000 * MB)).isEqualTo(39);
    }

    @Test
    void whenTheSlowestRoundIsForgottenTheNextSlowestCounts() {
        rest(20, 4_000 * MB);
        rests(3, 19, 4_000 * MB);

        assertThat(rest(1, 4_000 * MB)).isEqualTo(40);
        assertThat(rests(4, 1, 4_000 * MB)).endsWith(58.0);
    }

    @Test
    void thePauseIsShortenedIfThatKeepsTheLagWithinMaxLag() {
        assertThat(rests(3, 29, 0)).containsOnly(2.0);
    }

    @Test
    void roundsThatTakeLongerThanMaxLagAllowsHaveOnlyThePauseBetweenThem() {
        assertThat(rests(5, 40, 4_000 * MB)).containsOnly(5.0);
    }

    @Test
    void whatMaxLagForcedIsNotOwedOnceTheLoadHasEnded() {
        rests(100, 8, 4_000 * MB);

        assertThat(rest(0.002, 200_000)).isEqualTo(0.05);
    }

    @Test
    void aShortMaxLagShortensThePauseToo() {
        plan = new RestPlan(new PaceSettings(Long.MAX_VALUE, Duration.ofSeconds(2)), Limits.DEFAULT, now);

        assertThat(rests(10, 0.5, 4_000 * MB)).containsOnly(0.5);
    }

    @Test
    void theLeastBudgetAndTheGreatestLagOverflowNothing() {
        plan = new RestPlan(new PaceSettings(1_000, Duration.ofHours(24)), Limits.DEFAULT, now);

        assertThat(rests(3, 1, Long.MAX_VALUE)).containsExactly(5.0, 86_393.0, 86_398.0);
    }

    @Test
    void anArchiveKeepsAFewStatesAtOnceAndThenOneInFiveSeconds() {
        List<Double> rests = Stream.generate(() -> rest(0, new RestPlan.Cost(100, true)))
                .limit(7)
                .toList();

        assertThat(rests).containsExactly(0.05, 0.05, 0.05, 0.05, 4.8, 5.0, 5.0);
        assertThat(plan.after(now, now, new RestPlan.Cost(100, true)).paidAt() - now)
                .as("that is no rest for the budget")
                .isNegative();
    }

    @Test
    void anArchiveWhosePausesAreCutShortDoesNotMakeUpForThemLater() {
        for (int n = 0; n < 20; n++) {
            now += Duration.ofSeconds(1).toNanos();
            assertThat(plan.after(now, now, new RestPlan.Cost(100, true)).pause())
                    .isLessThanOrEqualTo(Duration.ofSeconds(5));
        }
    }

    private List<Double> rests(int rounds, double seconds, long bytes) {
        return Stream.generate(() -> rest(seconds, bytes)).limit(rounds).toList();
    }

    private double rest(double seconds, long bytes) {
        return rest(seconds, new RestPlan.Cost(bytes, false));
    }

    /** Makes a round that takes so many seconds, rests as a follower with work does, and returns the seconds of that. */
    private double rest(double seconds, RestPlan.Cost cost) {
        long began = now;
        now += Math.round(seconds * 1e9);
        RestPlan.Rest rest = plan.after(began, now, cost);
        long nanos = Math.max(rest.pause().toNanos(), rest.paidAt() - now);
        now += nanos;
        return Math.round(nanos / 1e6) / 1e3;
    }
}
