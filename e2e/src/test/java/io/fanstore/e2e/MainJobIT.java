package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.testkit.Samples;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainJobIT {

    @TempDir
    Path folder;

    @Test
    void writesGoOnWhileABackEndIsTakenOutAndPutBackAndEveryCopyEndsUpComplete() throws Exception {
        try (var fanstore = new Installation(folder)) {
            fanstore.serve();
            var writing = new AtomicBoolean(true);
            ExecutorService threads = Executors.newCachedThreadPool();
            List<Future<Map<String, Document>>> writers = IntStream.range(0, 4)
                    .mapToObj(writer -> threads.submit(() -> write(fanstore.start(), writer, writing)))
                    .toList();
            Path jar = fanstore.deploy().resolve("backend-xml.jar");
            Path away = folder.resolve("backend-xml.jar");

            await().atMost(Installation.PATIENCE)
                    .until(() -> Files.exists(fanstore.home().resolve("data/xml/load")));
            Files.move(jar, away);
            await().atMost(Installation.PATIENCE)
                    .until(
                            () -> fanstore.table("backends").get("xml"),
                            xml -> xml.get("state").equals("absent") && (Long) xml.get("lag") > 500);
            assertThat(OutsideReader.xml(fanstore.home(), "load")).isNotEmpty();
            Files.move(away, jar);
            fanstore.ok("sync");
            writing.set(false);

            var written = new HashMap<String, Document>();
            for (Future<Map<String, Document>> writer : writers) {
                written.putAll(writer.get());
            }
            threads.shutdown();
            fanstore.ok("sync");
            assertThat(fanstore.ok("export", "load")).isEqualTo(exported(written));
            assertThat(OutsideReader.text(fanstore.home(), "load")).isEqualTo(written);
            assertThat(OutsideReader.xml(fanstore.home(), "load")).isEqualTo(written);
        }
    }

    @Test
    void hardAndGeneratedRecordsComeBackUnchangedFromEachBackEndAfterARestart() throws Exception {
        var records = new HashMap<String, Document>();
        Stream.concat(Samples.generatedRecords(11, 500).stream(), Samples.hardRecords().stream())
                .forEach(entry -> records.put(entry.key(), entry.document()));
        String exported = exported(records);

        try (var fanstore = new Installation(folder)) {
            assertThat(fanstore.pipe(exported, "import", "hard", "-").status()).isZero();
            assertThat(OutsideReader.text(fanstore.home(), "hard")).isEqualTo(records);

            assertThat(fanstore.pipe("export hard\nexport hard --from text\nexport hard --from xml\n"))
                    .isEqualTo(new Installation.Result(0, exported.repeat(3), ""));
        }
    }

    @Test
    void saxonReadsEveryTextAsItWasWritten() throws Exception {
        var records = new HashMap<String, Document>();
        try (var host = new InProcessHost(folder)) {
            for (Entry entry : Samples.hardRecords()) {
                if (!entry.key().equals("007")) {
                    records.put(entry.key(), entry.document());
                    host.storage().put("hard", entry.key(), entry.document());
                }
            }
        }

        assertThat(OutsideReader.xml(folder.resolve("home"), "hard"))
                .hasSize(15)
                .isEqualTo(records);
    }

    /** Feeds a shell with puts and deletes, a round at a time, and returns what they leave. */
    private static Map<String, Document> write(Installation.Running shell, int writer, AtomicBoolean writing)
            throws IOException {
        var records = new HashMap<String, Document>();
        var random = new Random(writer);
        try (Writer in = shell.process().outputWriter(UTF_8)) {
            for (int round = 1; writing.get(); round++) {
                for (int i = 0; i < 50; i++) {
                    String key = writer + "-" + random.nextInt(500);
                    if (random.nextBoolean() && records.remove(key) != null) {
                        in.write("delete load " + key + "\n");
                    } else {
                        records.put(key, Document.of(Map.of("text", "<ø> " + random.nextLong())));
                        in.write("put load " + key + " " + records.get(key) + "\n");
                    }
                }
                in.write("list load --limit 1\n");
                in.flush();
                int rounds = round;
                await().pollInterval(Duration.ofMillis(5))
                        .atMost(Installation.PATIENCE)
                        .until(() -> shell.out().lines().count() == rounds
                                || !shell.process().isAlive());
            }
        }
        assertThat(shell.end())
                .extracting(Installation.Result::status, Installation.Result::err)
                .containsExactly(0, "");
        return records;
    }

    private static String exported(Map<String, Document> records) {
        return records.keySet().stream()
                .sorted(RecordId.KEY_ORDER)
                .map(key -> Document.of(Map.of("key", key)).toJson().replaceFirst("}$", ",\"document\":")
                        + records.get(key) + "}\n")
                .collect(joining());
    }
}
