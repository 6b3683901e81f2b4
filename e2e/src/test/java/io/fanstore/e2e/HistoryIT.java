package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs random histories on a real host: writers and a reader of the feed work while an operator changes back ends,
 * damages things and recovers from that. After each event it checks that:
 *
 * <ul>
 *   <li>every acknowledged write is there, or was named as lost by the command that lost it;
 *   <li>no read called an existing record absent, and no version named two contents of a record;
 *   <li>the feed adds up to the store, and every copy that is in sync equals the journal;
 *   <li>the back end that counts its calls never had two at once.
 * </ul>
 *
 * <p>{@code -Dhistory.seeds=N} runs more histories, and {@code -Dhistory.first=N} begins with that seed. A seed fixes the
 * events, and not how the threads interleave, so a failure may take several runs to come again.
 */
class HistoryIT {
    @Test
    void noWriteIsLostUnnamedAndNoStateLies(@TempDir Path folder) {
        int first = Integer.getInteger("history.first", 1);
        int seeds = Integer.getInteger("history.seeds", 2);
        var tally = new Tally();
        for (int seed = first; seed < first + seeds; seed++) {
            run(seed, folder.resolve("seed-" + seed), tally);
        }
        System.out.printf("%d histories: %s%n", seeds, tally.counts());
        assertThat(tally.counts()).containsKeys(HistoryRun.Event.values()).containsKeys(Tally.Outcome.values());
    }

    private static void run(int seed, Path folder, Tally tally) {
        List<String> log = new CopyOnWriteArrayList<>();
        try (var site = new Site(folder);
                var faulty = new FaultyBackend(site)) {
            new HistoryRun(site, faulty, seed, tally, log).run();
        } catch (Exception | AssertionError failure) {
            throw new AssertionError(
                    "seed %d failed: %s%nThe events were:%n%s".formatted(seed, failure, String.join("\n", log)),
                    failure);
        }
    }
}
