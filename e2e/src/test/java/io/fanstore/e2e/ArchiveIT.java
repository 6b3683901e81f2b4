package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Going back in time with an archive in a folder. */
class ArchiveIT {
    @TempDir
    Path folder;

    private Site site;

    @BeforeEach
    void start() throws Exception {
        site = new Site(folder).start();
        site.ok("add", "archive");
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aDroppedCollectionComesBackWhileLaterWritesToOthersStay() {
        site.ok("put", "people", "ada", "born:=1815", "--wait");
        site.ok("put", "people", "alan", "born:=1912", "--wait");
        String before = latestTime();
        site.ok("drop", "people", "--yes", "--no-aside");
        site.ok("put", "orders", "1", "paid:=true", "--wait");

        assertThat(site.ok("get", "people", "ada", "--from", "archive", "--at", before))
                .contains("1815");
        assertThat(site.ok("export", "people", "--from", "archive", "--at", before)
                        .lines())
                .hasSize(2);
        assertThat(site.run("get", "orders", "1", "--from", "archive", "--at", before)
                        .err())
                .contains("not found: orders/1 in archive at ");
        assertThat(site.run("restore", "archive", "--yes").err()).contains("to go back, add --at");
        Installation.Result preview = site.run("restore", "archive", "--at", before, "--collection", "people");
        assertThat(preview.status()).isEqualTo(1);
        assertThat(preview.lines()).containsExactly("add people/ada", "add people/alan");

        site.ok("restore", "archive", "--at", before, "--collection", "people", "--yes");
        assertThat(site.storage().collections()).isEqualTo(Map.of("people", 2L, "orders", 1L));

        String restored = latestTime();
        site.ok("restore", "archive", "--at", before, "--yes");
        assertThat(site.storage().collections()).isEqualTo(Map.of("people", 2L));
        site.ok("restore", "archive", "--at", restored, "--yes");
        assertThat(site.storage().collections()).isEqualTo(Map.of("people", 2L, "orders", 1L));
        site.ok("verify");
    }

    @Test
    void aReadOfItsLastStateSaysWhenTheArchiveIsBehind() {
        site.ok("put", "c", "k", "n:=1", "--wait");
        String first = latestTime();
        site.ok("put", "c", "k", "n:=2", "--wait");
        assertThat(site.run("get", "c", "k", "--from", "archive", "--at", "now").err())
                .isEmpty();
        site.ok("unuse", "archive");
        site.ok("put", "c", "k", "n:=3");

        for (Installation.Result read : List.of(
                site.run("get", "c", "k", "--from", "archive", "--at", "now"),
                site.run("export", "c", "--from", "archive", "--at", "now"))) {
            assertThat(read.status()).isZero();
            assertThat(read.out()).contains("{\"n\":2}").hasLineCount(1);
            assertThat(read.err()).containsOnlyOnce("archive is behind the store");
        }
        assertThat(site.run("export", "c", "--from", "archive", "--at", first).err())
                .isEmpty();
    }

    @Test
    void aTimeThatItDoesNotHaveIsRefusedWithTheRange() {
        site.ok("put", "c", "k", "{}", "--wait");
        Instant only = Instant.parse(latestTime());

        for (String time : List.of("3d", "2999-01-01T00:00:00Z")) {
            Installation.Result refused = site.run("restore", "archive", "--at", time, "--yes");
            assertThat(refused.status()).isEqualTo(1);
            assertThat(refused.err()).contains("from " + only + " to " + only);
        }
        assertThat(site.run("get", "c", "k", "--at", "1m").status()).isEqualTo(2);
        assertThat(site.run("history", "text").err()).contains("text: it keeps no past");
    }

    @Test
    void verifyFindsAMissingSegmentAndRepairKeepsTheTimesBeforeIt() throws IOException {
        site.ok("put", "c", "k", "n:=1", "--wait");
        String first = latestTime();
        site.ok("put", "c", "k", "n:=2", "--wait");
        String second = latestTime();
        site.ok("put", "c", "k", "n:=3", "--wait");
        Path segment;
        try (Stream<Path> files = Files.walk(site.home().resolve("data/archive/segments"))) {
            segment = files.filter(Files::isRegularFile).sorted().toList().get(1);
        }
        try (var in = new GZIPInputStream(Files.newInputStream(segment))) {
            assertThat(in).hasContent("{\"collection\":\"c\",\"key\":\"k\",\"document\":{\"n\":2}}\n");
        }
        Files.delete(segment);

        Installation.Result verify = site.run("verify", "archive");
        assertThat(verify.status()).isEqualTo(1);
        assertThat(verify.out()).containsOnlyOnce(segment + " is missing");
        assertThat(site.backend("archive").orElseThrow().state()).isEqualTo(BackendStatus.State.FAILING);

        Installation.Result repair = site.run("repair", "archive");
        assertThat(repair.status()).isZero();
        assertThat(repair.err())
                .containsOnlyOnce("given up")
                .contains("archive has given up the times from %s until %s\n"
                        .formatted(Instant.parse(second), Instant.parse(latestTime())));
        site.ok("verify", "archive");
        assertThat(site.ok("get", "c", "k", "--from", "archive", "--at", "now")).contains("3");
        assertThat(site.ok("get", "c", "k", "--from", "archive", "--at", first)).contains("1");
        assertThat(site.run("get", "c", "k", "--from", "archive", "--at", second)
                        .err())
                .contains("does not have the time");

        Files.delete(site.home().resolve("data/archive/manifest.json"));
        assertThat(site.run("repair", "archive").err())
                .contains("archive has given up all times before " + Instant.parse(latestTime()));
        assertThat(site.run("repair", "archive").err()).isEmpty();
    }

    private String latestTime() {
        List<String> lines = site.ok("history").lines().toList();
        return lines.get(lines.size() - 1).split(" ", -1)[0];
    }
}
