package io.fanstore.e2e;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.testing.Programs;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Copies in folders under a real host: their settings, and files that were edited, are foreign or are read-only. */
class FileCopiesIT {

    @TempDir
    Path folder;

    @Test
    void aWriteIntoAnEditedPartIsReportedAndARestoreKeepsBothTheEditAndTheWrite() throws Exception {
        try (Site site = new Site(folder).start()) {
            for (String key : new String[] {"a", "b", "c"}) {
                site.ok("put", "c", key, "n:=1", "--wait");
            }
            Path part =
                    Files.writeString(site.home().resolve("data/text/c/000001.txt"), "a\t{\"n\":1}\nc\t{\"n\":1}\n");

            site.ok("put", "c", "d", "n:=1");

            awaitFailing(site, "text", part + ": the part does not match its checksum");
            assertThat(site.ok("restore", "text", "--yes")).contains("delete c/b");
            site.ok("sync");
            assertThat(site.ok("list", "c")).isEqualTo("a\nc\nd\n");
            assertThat(site.ok("verify", "text")).isEqualTo("text: 3 records, no differences\n");
        }
    }

    @Test
    void aRepairPutsAsideThePartsOfAnotherFormatAndWritesNewOnes() throws Exception {
        try (Site site = new Site(folder).start()) {
            site.ok("put", "c", "a", "n:=1", "--wait");
            site.ok("remove", "xml");
            Path copy = Files.move(site.home().resolve("data/xml"), site.home().resolve("data/yaml"));
            site.ok("add", "yaml");
            awaitFailing(site, "yaml", "holds a copy in .xml files");

            site.ok("repair", "yaml");

            assertThat(site.ok("verify", "yaml")).isEqualTo("yaml: 1 record, no differences\n");
            assertThat(copy.resolve("c/000001.xml")).doesNotExist();
            try (Stream<Path> aside = Files.walk(copy.resolve(".aside"))) {
                assertThat(aside).anyMatch(file -> file.endsWith("c/000001.xml.kept"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"text", "xml", "yaml"})
    void aFileBackEndInheritsItsSettingsAndReleasesItsFolderWhenItStops(String type) throws Exception {
        try (Site site = new Site(folder).start()) {
            site.ok("add", type);
            site.ok("put", "c", "a", "n:=1", "--wait");
            assertThat(site.ok("config", type)).contains("directory", "tags", "collections", "Where the copy is kept");
            assertThat(site.run("config", type, "directroy=x").status()).isNotZero();

            site.ok("remove", type);

            try (var lock = FileChannel.open(site.home().resolve("data/" + type + "/.lock"), WRITE)) {
                Site.soon().until(() -> lock.tryLock() != null);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"text", "jdbc"})
    @EnabledOnOs(OS.LINUX)
    void aNewHomeIsRestoredFromAReadOnlyFolder(String type) {
        try (var fanstore = new Installation(folder)) {
            Result prepared = fanstore.sh("""
                    set -e
                    printf 'add jdbc\\nput c a n:=1\\nput c b n:=2\\nsync\\n' | fanstore
                    mv home/data/%1$s backup
                    chmod -R a-w backup
                    rm -r home/data home/journal home/state/store.json
                    echo "directory=$PWD/backup" > home/etc/fanstore.backend.%1$s.cfg
                    """.formatted(type));
            assertThat(prepared.status()).as(prepared.toString()).isZero();
            String asUser = obeyingPermissions(fanstore);
            assertThat(fanstore.sh(asUser + "touch backup/new").err()).contains("backup/new");

            Result restored = fanstore.sh(asUser + "fanstore restore " + type);

            assertThat(restored.status()).as(restored.toString()).isZero();
            assertThat(fanstore.sh(asUser + "fanstore list c").out()).isEqualTo("a\nb\n");
        }
    }

    /** Returns the words to put before a command so that it cannot write read-only files, even if root runs it. */
    private static String obeyingPermissions(Installation fanstore) {
        if (!fanstore.sh("id -u").out().strip().equals("0")) {
            return "";
        }
        Programs.need("setpriv");
        return "setpriv --inh-caps=-all --bounding-set=-all ";
    }

    private static void awaitFailing(Site site, String name, String reason) {
        Site.soon().untilAsserted(() -> {
            BackendStatus status = site.backend(name).orElseThrow();
            assertThat(status.reason()).contains(reason);
            assertThat(status.state()).isEqualTo(BackendStatus.State.FAILING);
        });
    }
}
