package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checks of {@link HistoryIT}, on three hosts that share a journal. It takes the same properties. */
class ClusterHistoryIT {
    @Test
    void noWriteIsLostUnnamedAndNoStateLiesOnAnyHost(@TempDir Path folder) {
        int first = Integer.getInteger("history.first", 1);
        int seeds = Integer.getInteger("history.seeds", 1);
        var tally = new Tally();
        for (int seed = first; seed < first + seeds; seed++) {
            List<String> log = new CopyOnWriteArrayList<>();
            try (var history = new ClusterHistoryRun(folder.resolve("seed-" + seed), seed, tally, log)) {
                history.run();
            } catch (Exception | AssertionError failure) {
                throw new AssertionError(
                        "seed %d failed: %s%nThe events were:%n%s".formatted(seed, failure, String.join("\n", log)),
                        failure);
            }
        }

        System.out.printf("%d histories on three hosts: %s%n", seeds, tally.counts());
        assertThat(tally.counts())
                .containsKeys(ClusterHistoryRun.Event.values())
                .containsKeys(
                        Tally.Outcome.CONDITION_HELD,
                        Tally.Outcome.CONDITION_FAILED,
                        Tally.Outcome.FEED_EXPIRED,
                        Tally.Outcome.COPY_IN_SYNC_COMPARED);
    }
}
