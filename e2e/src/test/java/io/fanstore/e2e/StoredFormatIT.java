package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens a store as release 1.0.0 wrote it, in which {@code xml} is unused and has missed a deletion. Users have such
 * stores, so these files never change: a new format gets a folder beside them.
 */
class StoredFormatIT {

    private static final Path STORED = Path.of("src/test/resources/format-1").toAbsolutePath();

    private Installation fanstore;
    private String records;

    @BeforeEach
    void copyTheStore(@TempDir Path folder) throws IOException {
        fanstore = new Installation(folder).with("STORED", STORED.toString());
        records = Files.readString(STORED.resolve("records.jsonl"));
        assertThat(fanstore.sh("cp -R \"$STORED\" home").status()).isZero();
    }

    @AfterEach
    void stop() {
        fanstore.close();
    }

    @Test
    void theJournalOpensAndEveryCopyGoesOnFromWhereItWas() {
        fanstore.serve();
        assertThat(fanstore.ok("export", "records")).isEqualTo(records);
        assertThat(fanstore.table("backends").get("xml").get("state")).isEqualTo("unused");

        Installation.Result result = fanstore.pipe("add yaml\nadd jdbc\nuse xml\nput records new n:=1 --wait\nverify");

        assertThat(result.status()).as(result.toString()).isZero();
        assertThat(result.lines())
                .filteredOn(line -> line.endsWith("no differences"))
                .hasSize(4);
    }

    /** Release 1.1.0 wrote this store, and was killed while the keys of its last writes were only in memory. */
    @Test
    void aStoreWithTheJournalInFormatThreeOpensWhole() throws IOException {
        Path stored = STORED.resolveSibling("format-3");
        assertThat(fanstore.with("STORED", stored.toString())
                        .sh("rm -r home; cp -R \"$STORED\" home")
                        .status())
                .isZero();

        Installation.Result result = fanstore.pipe("sync\nverify\nexport records");

        assertThat(result.status()).as(result.toString()).isZero();
        assertThat(result.lines())
                .filteredOn(line -> line.endsWith("no differences"))
                .hasSize(2);
        assertThat(result.out()).endsWith(Files.readString(stored.resolve("records.jsonl")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"text", "yaml", "jdbc"})
    void aCopyAloneRebuildsTheStore(String backend) {
        Installation.Result result = fanstore.with("NAME", backend).sh("""
                rm -r home/journal
                printf 'add %s\\nrestore %s\\nexport records\\n' $NAME $NAME | fanstore""");

        assertThat(result.out()).as(result.err()).endsWith(records);
    }
}
