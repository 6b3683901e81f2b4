package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.Copies;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills the real process at random moments: under load, in a back-fill, in an import and in a restore.
 *
 * <p>{@code -Dcrash.kills=N} kills it more often.
 */
class CrashIT {

    /** The kills that are aimed at one command. */
    private static final class Aim {
        /** The command has this file in the home for as long as it is at work, and leaves it behind if it is killed. */
        final String workFile;

        int latestMillis;
        int hits;

        Aim(String workFile, int latestMillis) {
            this.workFile = workFile;
            this.latestMillis = latestMillis;
        }

        boolean isAtWork(Path home) {
            return Files.exists(home.resolve(workFile));
        }

        void countKill(Path home) {
            if (isAtWork(home)) {
                hits++;
            } else if (hits == 0) {
                latestMillis = latestMillis / 4 + 1;
            }
        }
    }

    private static final int IMPORTED = 15_000;

    @TempDir
    Path folder;

    private final Random random = new Random(7);
    private final long[] acknowledged = new long[CrashLoad.WRITERS];
    private final Aim imports = new Aim("journal/staging-1.db", 700);
    private final Aim restores = new Aim("journal/draft-1/journal.db", 1200);
    private long acknowledgements;
    private int lastAcknowledgedImport = -1;

    @Test
    void everyAcknowledgedWriteIsInEveryCopyAndNoBatchIsHalfThere() throws Exception {
        int kills = Integer.getInteger("crash.kills", 10);
        int round = 0;
        // A kill may come after its command has ended. Until one has landed inside, each miss makes the next come
        // sooner.
        for (; round < kills || (round < kills + 20 && (imports.hits == 0 || restores.hits == 0)); round++) {
            try (var fanstore = new Installation(folder)) {
                switch (round % 5) {
                    case 1 -> killInImport(fanstore, round);
                    case 3 -> killInBackFill(fanstore);
                    case 4 -> killInRestore(fanstore);
                    default -> killUnderLoad(fanstore, () -> pause(500));
                }
            }
            check(round % 5 == 4);
        }
        System.out.printf(
                "%d kills, %d inside an import and %d inside a restore, %d acknowledged batches%n",
                round, imports.hits, restores.hits, acknowledgements);
        assertThat(imports.hits).as("kills inside an import").isPositive();
        assertThat(restores.hits).as("kills inside a restore").isPositive();
    }

    private void killUnderLoad(Installation fanstore, Runnable untilTheMoment) throws IOException {
        Installation.Running host = fanstore.serve();
        Path load = Files.move(loadBundle(), fanstore.deploy().resolve("load.jar"));
        await().pollInterval(Duration.ofMillis(5))
                .atMost(Installation.PATIENCE)
                .until(() -> host.out().contains("wrote"));
        untilTheMoment.run();
        host.process().destroyForcibly();
        Pattern.compile("wrote (\\d+) (\\d+)\n")
                .matcher(host.end().out())
                .results()
                .forEach(line -> {
                    acknowledged[Integer.parseInt(line.group(1))] = Long.parseLong(line.group(2));
                    acknowledgements++;
                });
        Files.delete(load);
    }

    private void killInImport(Installation fanstore, int round) throws IOException {
        Files.writeString(
                folder.resolve("rows.csv"),
                IntStream.range(0, IMPORTED)
                        .mapToObj(n -> n + "," + round + "\n")
                        .collect(joining("", "id,round\n", "")));
        var importing = new AtomicReference<Installation.Running>();
        killUnderLoad(fanstore, () -> {
            importing.set(fanstore.start("import", "rows", "rows.csv"));
            awaitTheMoment(fanstore, importing.get(), imports);
        });
        imports.countKill(fanstore.home());
        lastAcknowledgedImport = importing.get().end().status() == 0 ? round : lastAcknowledgedImport;
    }

    private void killInBackFill(Installation fanstore) throws IOException {
        Path copy = fanstore.home().resolve("data/xml");
        Files.move(copy, Files.createTempDirectory(folder, "gone").resolve("xml"));
        Installation.Running host = fanstore.start("serve");
        await().pollInterval(Duration.ofMillis(2))
                .atMost(Installation.PATIENCE)
                .until(() -> Files.exists(copy.resolve(".pending")));
        pause(150);
        host.process().destroyForcibly();
    }

    private void killInRestore(Installation fanstore) throws IOException {
        Files.move(
                fanstore.home().resolve("journal"),
                Files.createTempDirectory(folder, "gone").resolve("journal"));
        Installation.Running restoring = fanstore.start("restore", "text");
        awaitTheMoment(fanstore, restoring, restores);
        restoring.process().destroyForcibly();
        restoring.end();
        restores.countKill(fanstore.home());
    }

    private void awaitTheMoment(Installation fanstore, Installation.Running command, Aim aim) {
        await().pollInterval(Duration.ofMillis(2))
                .atMost(Installation.PATIENCE)
                .until(() -> aim.isAtWork(fanstore.home()) || !command.process().isAlive());
        pause(aim.latestMillis);
    }

    /** This waits for nothing: it picks the moment of the kill, and every moment must pass. */
    private void pause(int atMostMillis) {
        LockSupport.parkNanos(MILLISECONDS.toNanos(random.nextInt(atMostMillis)));
    }

    private void check(boolean wasRestoring) throws Exception {
        Path home = folder.resolve("home");
        boolean draftWasLeft = restores.isAtWork(home);
        Map<String, Document> ring = new HashMap<>();
        try (var host = new InProcessHost(folder);
                var fanstore = new Installation(folder)) {
            Storage storage = host.storage();
            if (draftWasLeft || (wasRestoring && storage.fault().isPresent())) {
                assertThatThrownBy(storage::collections).hasMessageContaining("run restore");
                fanstore.ok("restore", "text", "--yes");
            }
            for (int writer = 0; writer < CrashLoad.WRITERS; writer++) {
                long last = CrashLoad.last(storage, writer);
                assertThat(last).isGreaterThanOrEqualTo(acknowledged[writer]);
                for (long n = Math.max(1, last - CrashLoad.SLOTS); n <= last; n++) {
                    CrashLoad.batch(writer, n).steps().stream()
                            .map(Batch.Step::change)
                            .filter(change -> change.id().collection().equals("ring"))
                            .forEach(change -> ring.compute(
                                    change.id().key(),
                                    (key, old) -> change instanceof Change.Put put ? put.document() : null));
                }
            }
            assertThat(storage.scan("ring", "")
                            .collect(Collectors.toMap(StoredRecord::key, StoredRecord::document))
                            .equals(ring))
                    .as("the journal holds whole batches")
                    .isTrue();
            checkImports(storage);
            storage.sync(Installation.PATIENCE);
            for (String copy : List.of("text", "xml")) {
                assertThat(host.service(Copies.class)
                                .verify(copy, finding -> {}, records -> {})
                                .findings())
                        .as(copy)
                        .isEmpty();
            }
        }
        assertThat(OutsideReader.text(home, "ring").equals(ring))
                .as("the text files hold every write")
                .isTrue();
        assertThat(OutsideReader.xml(home, "ring").equals(ring))
                .as("the XML files hold every write")
                .isTrue();
    }

    private void checkImports(Storage storage) {
        Map<Integer, Long> rowsByRound = storage.scan("rows", "")
                .collect(Collectors.groupingBy(
                        row -> Integer.valueOf((String) row.document().toMap().get("round")), Collectors.counting()));
        assertThat(rowsByRound.values()).allMatch(rows -> rows == IMPORTED);
        assertThat(rowsByRound.keySet().stream().findFirst().orElse(-1)).isGreaterThanOrEqualTo(lastAcknowledgedImport);
    }

    private Path loadBundle() throws IOException {
        var manifest = new Manifest(new ByteArrayInputStream("""
                Manifest-Version: 1.0
                Bundle-ManifestVersion: 2
                Bundle-SymbolicName: load
                Bundle-Activator: io.fanstore.e2e.CrashLoad
                Import-Package: io.fanstore.api,org.osgi.framework
                """.getBytes(UTF_8)));
        Path jar = folder.resolve("load.jar");
        try (var out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                InputStream code = CrashLoad.class.getResourceAsStream("CrashLoad.class")) {
            out.putNextEntry(new JarEntry("io/fanstore/e2e/CrashLoad.class"));
            code.transferTo(out);
        }
        return jar;
    }
}
