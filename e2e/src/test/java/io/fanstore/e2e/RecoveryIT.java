package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.e2e.Installation.Result;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator sees and types when files are damaged, edited or lost, or the disk is full. */
class RecoveryIT {

    private Installation fanstore;
    private Installation.Running host;
    private Path text;
    private Path xml;

    @BeforeEach
    void storeThreeRecords(@TempDir Path folder) {
        fanstore = new Installation(folder);
        host = fanstore.serve();
        text = fanstore.home().resolve("data/text/c/000001.txt");
        xml = fanstore.home().resolve("data/xml/c/000001.xml");
        assertThat(fanstore.pipe("put c a n:=1\nput c b n:=2\nput c c n:=3\nsync")
                        .status())
                .isZero();
    }

    @AfterEach
    void stop() {
        fanstore.close();
    }

    @Test
    void damageIsRepairedAnEditIsAdoptedAndALostJournalIsRebuilt() throws IOException {
        Files.writeString(xml, Files.readString(xml).substring(0, 150));
        assertThat(fanstore.run("get", "c", "c", "--from", "xml").err()).contains(xml + ", line 6", "run repair xml");
        Result verified = fanstore.run("verify");
        assertThat(verified.status()).isEqualTo(1);
        assertThat(verified.lines())
                .contains(
                        "text: 3 records, no differences", "xml: missing c/a", "xml: 3 records, 3 missing, 1 damaged");
        assertThat(fanstore.table("backends").get("xml").get("state")).isEqualTo("failing");
        assertThat(fanstore.pipe("repair xml\nverify\nsync").status()).isZero();

        Files.writeString(text, "a\t{\"n\":10}\nb\t{\"n\":2}\n");
        assertThat(fanstore.run("restore", "text"))
                .extracting(Result::status, Result::out)
                .containsExactly(1, "change c/a\ndelete c/c\n");
        assertThat(fanstore.pipe("restore text --yes\nverify\nsync\nget c a --from xml"))
                .matches(result -> result.status() == 0 && result.out().endsWith("{\"n\":10}\n"));

        fanstore.ok("stop");
        Files.delete(fanstore.home().resolve("journal/journal.db"));
        fanstore.serve();
        assertThat(fanstore.run("put", "c", "d", "n:=4"))
                .matches(refused -> refused.status() == 1 && refused.err().contains("run restore text"));
        String whole = Files.readString(text);
        Files.writeString(text, whole.substring(0, whole.indexOf('\n') + 1));
        assertThat(fanstore.run("restore", "text", "--yes").err()).contains("nothing was restored", text + ", line 1");
        Files.writeString(text, whole);
        assertThat(fanstore.pipe("restore xml\nput c d n:=4\nsync\nverify\nlist c")
                        .out())
                .endsWith("xml: 3 records, no differences\na\nb\nd\n");
    }

    @Test
    void aBackEndWhoseSettingsLackAVariableFailsRatherThanFillAnotherCopy() {
        fanstore.ok("stop");
        assertThat(fanstore.sh("COPY=$PWD/elsewhere fanstore config xml 'directory=${env:COPY}'")
                        .status())
                .isZero();

        Result result = fanstore.run("put", "c", "d", "n:=4", "--wait", "--timeout", "0.5");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("xml (failing", "COPY is not set");
        assertThat(xml).content().doesNotContain("key=\"d\"");
        assertThat(fanstore.sh("COPY=$PWD/elsewhere fanstore verify xml").lines())
                .containsExactly("xml: 4 records, no differences");
    }

    @Test
    void aCorruptSqliteCopyIsRepairedAndWhatItRefusedOutlastsForgettingIt() throws IOException, SQLException {
        Path database = fanstore.home().resolve("data/jdbc/records.db");
        assertThat(fanstore.pipe("add jdbc\nsync").status()).isZero();
        Files.write(database, Arrays.copyOf(Files.readAllBytes(database), 5000));

        assertThat(fanstore.pipe("repair jdbc\nverify jdbc").out()).endsWith("jdbc: 3 records, no differences\n");

        try (var sql = DriverManager.getConnection("jdbc:sqlite:" + database);
                var statement = sql.createStatement()) {
            statement.execute("CREATE UNIQUE INDEX distinct_documents ON fanstore_records (document)");
        }
        assertThat(fanstore.run("put", "c", "twin", "n:=1", "--wait").err()).contains("refused c/twin");
        assertThat(fanstore.pipe("remove jdbc\nsync\nforget jdbc\nadd jdbc\nsync")
                        .err())
                .contains("jdbc is absent, and was not waited for", "refused c/twin");
    }

    /** A limit on the size of the host's files fails its writes as a full disk would, and needs no root. */
    @Test
    void whenTheDiskIsFullAWriteFailsClearlyAndWritingResumesWhenThereIsRoom() {
        Programs.need("prlimit");
        String large = "{\"text\":\"" + "x".repeat(2_000_000) + "\"}";

        fanstore.sh("prlimit --pid " + host.process().pid() + " --fsize=1000000:");
        assertThat(fanstore.pipe(large, "put", "c", "large", "-"))
                .matches(result -> result.status() == 1 && result.err().matches("the disk that holds .* is full.*\n"));
        assertThat(fanstore.ok("list", "c")).isEqualTo("a\nb\nc\n");

        fanstore.sh("prlimit --pid " + host.process().pid() + " --fsize=unlimited:");
        assertThat(fanstore.pipe(large, "put", "c", "large", "-", "--wait").status())
                .isZero();
        assertThat(fanstore.ok("verify")).contains("xml: 4 records, no differences");
    }
}
