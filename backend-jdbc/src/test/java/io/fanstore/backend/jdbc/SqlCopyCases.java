package io.fanstore.backend.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.RecordRefusedException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds of a copy in either database, beyond the contract of all back ends. */
abstract class SqlCopyCases extends SqlFixture {

    /** Makes the database refuse the key {@code bad}. */
    abstract void addConstraint() throws Exception;

    /** Makes a trigger raise the error {@code keep_it} when the key {@code kept} is deleted. */
    abstract void blockDelete() throws Exception;

    @Test
    void otherProgramsFindTheRecordsAsJson() throws Exception {
        open().apply(List.of(put("ada", "{\"name\":\"Ada\",\"n\":1e3}")), FIRST);

        assertThat(query("SELECT collection || ' ' || record_key || ' ' || (document ->> 'name') FROM $t"))
                .containsExactly("people ada Ada");
    }

    @Test
    void aRefusedRecordIsNamedAndNeitherItsPageNorItsPositionIsKept() throws Exception {
        var copy = filled("a");
        addConstraint();

        assertThatThrownBy(() -> copy.apply(List.of(put("b", "{}"), put("bad", "{}"), put("c", "{}")), SECOND))
                .isInstanceOfSatisfying(
                        RecordRefusedException.class,
                        e -> assertThat(e.id().key()).isEqualTo("bad"))
                .hasMessageContaining("no_bad");

        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(keys(copy, "")).containsExactly("a");
    }

    @Test
    void aDeleteThatATriggerBlocksIsNamed() throws Exception {
        var copy = filled("a", "kept", "z");
        blockDelete();

        assertRefuses(copy, List.of(delete("a"), delete("kept"), put("z", "{}")), "kept", "keep_it");
        assertThat(keys(copy, "")).containsExactly("a", "kept", "z");
    }

    @Test
    void aUniqueValueMayPassToARecordWithALowerKeyWithinOnePage() throws Exception {
        var copy = open();
        copy.apply(List.of(email("ann", "a"), email("bob", "b"), email("cy", "c")), FIRST);
        run("CREATE UNIQUE INDEX $t_email ON $t ((document ->> 'email'))");

        copy.apply(List.of(email("ann", "b"), email("bob", "c"), email("cy", "d")), SECOND);

        assertThat(query("SELECT document ->> 'email' FROM $t ORDER BY record_key"))
                .containsExactly("b", "c", "d");
        assertThat(copy.position()).isEqualTo(SECOND);
    }

    @Test
    void theRecordThatIsNamedIsNotOneThatOnlyCameTooEarly() throws Exception {
        var copy = open();
        copy.apply(List.of(email("ann", "a"), email("bob", "b")), FIRST);
        run("CREATE UNIQUE INDEX $t_email ON $t ((document ->> 'email'))");
        addConstraint();

        assertRefuses(copy, List.of(email("ann", "b"), put("bad", "{}"), email("bob", "c")), "bad", "no_bad");
    }

    @Test
    void ofManyRefusedRecordsTheFirstIsNamed() throws Exception {
        var copy = open();
        copy.apply(List.of(email("a", "taken")), FIRST);
        run("CREATE UNIQUE INDEX $t_email ON $t ((document ->> 'email'))");

        for (int count : List.of(3, 4000)) {
            var page = IntStream.range(0, count).mapToObj(n -> email("k" + (1000 + n), "taken"));
            assertRefuses(copy, page.toList(), "k1000", "_email");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "_position"})
    void aTableThatSomeoneElseCreatedIsLeftAlone(String suffix) throws Exception {
        run("CREATE TABLE $t" + suffix + " (collection text, record_key text, document text)");
        run("INSERT INTO $t" + suffix + " VALUES ('people', 'a', 'theirs')");
        var copy = open();

        assertThatThrownBy(copy::position).hasMessageContaining(table + suffix + " in ");
        assertThatThrownBy(() -> copy.apply(List.of(put("a", "{}")), FIRST))
                .hasMessageContaining("was not created by Fanstore");
        assertThatThrownBy(() -> copy.salvage(FIRST)).hasMessageContaining("was not created by Fanstore");
        assertThat(query("SELECT document FROM $t" + suffix)).containsExactly("theirs");
    }

    @Test
    void aDroppedTableIsNoticedAndMadeAgain() throws Exception {
        var copy = filled("a");
        run("DROP TABLE $t");

        assertThatThrownBy(() -> keys(copy, "")).hasMessageContaining("deleted or replaced");
        assertThatThrownBy(() -> copy.apply(List.of(put("b", "{}")), SECOND))
                .hasMessageContaining("deleted or replaced");
        assertThat(copy.position()).isEqualTo(Position.NONE);
        copy.apply(List.of(put("c", "{}")), SECOND);
        assertThat(copy.position()).isEqualTo(SECOND);
        assertThat(keys(copy, "")).containsExactly("c");
    }

    @Test
    void recordsOutlastTheirPosition() throws Exception {
        var copy = filled("a");
        run("DROP TABLE $t_position");

        assertThat(copy.position()).isEqualTo(Position.NONE);
        assertThat(keys(copy, "")).containsExactly("a");
    }

    @Test
    void anUnreadablePositionIsDamageThatASalvageMends() throws Exception {
        var copy = filled("a");
        run("UPDATE $t_position SET position = 'yesterday'");

        assertThatThrownBy(copy::position)
                .isInstanceOf(DamagedCopyException.class)
                .hasMessageContaining("yesterday");
        copy.salvage(SECOND);
        assertThat(copy.position()).isEqualTo(SECOND);
    }

    @Test
    void aSecondInstanceIsRefusedWhileTheFirstRunsAndAfterwards() throws Exception {
        var first = filled("a");
        var second = open(Map.of(Connection.NAME, "audit"));

        assertThatThrownBy(open()::position).hasMessageContaining("in use by another back end");
        first.close();
        assertThatThrownBy(second::position).hasMessageContaining("belongs to the back end jdbc");
        run("UPDATE $t_position SET backend = 'audit'");
        assertThat(second.position()).isEqualTo(FIRST);
    }

    @Test
    void aRowEditedByHandIsParsed() throws Exception {
        var copy = filled("a");
        run("UPDATE $t SET document = '{ \"n\" : 1.10,\n \"s\": \"\\u0041\" }'");

        assertThat(copy.scan("people", "", 10))
                .containsExactly(new Entry("a", Document.parse("{\"n\":1.10,\"s\":\"A\"}")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"b|[1]|JSON object", "b|{\"a\":1,\"a\":2}|duplicate", "b\tc|{}|control characters"})
    void anInvalidRowIsReportedPassedAndKeptAside(String key, String document, String rule) throws Exception {
        var copy = filled("a", "c");
        run("INSERT INTO $t VALUES ('people', '" + key + "', '" + document + "')");

        assertThat(keys(copy, "")).containsExactly("a");
        assertThatThrownBy(() -> keys(copy, "a\0"))
                .hasMessageContainingAll(table, "row people/b", rule)
                .isInstanceOfSatisfying(
                        DamagedCopyException.class,
                        e -> assertThat(e.resumeKey()).contains(key + "\0"));
        assertThat(keys(copy, key + "\0")).containsExactly("c");

        copy.salvage(SECOND);
        assertThat(keys(copy, "")).containsExactly("a", "c");
        assertThat(query("SELECT document FROM $t_aside")).containsExactly(document);
    }

    @Test
    void aSalvageReachesEveryPageAndEveryCollection() throws Exception {
        var copy =
                filled(IntStream.range(1000, 3500).mapToObj(Integer::toString).toArray(String[]::new));
        run("UPDATE $t SET document = '1' WHERE record_key IN ('1000', '1999', '2000', '3499')");
        run("INSERT INTO $t VALUES ('', '', '{}'), ('Upper', 'a', '{}'), ('z z', 'a', '{}')");
        assertThat(copy.collections()).contains("Upper");
        assertThatThrownBy(() -> copy.scan("Upper", "", 10))
                .isInstanceOf(DamagedCopyException.class)
                .hasMessageContaining("cannot name a collection");

        copy.salvage(SECOND);

        assertThat(copy.collections()).containsExactly("people");
        assertThat(query("SELECT count(*) FROM $t")).containsExactly("2496");
        assertThat(query("SELECT count(*) FROM $t_aside")).containsExactly("7");
    }

    @Test
    void aPageOfLargeDocumentsStaysSmall() throws Exception {
        var copy = open();
        String large = "{\"a\":\"" + "x".repeat(1 << 20) + "\"}";
        copy.apply(IntStream.range(0, 9).mapToObj(i -> put("k" + i, large)).toList(), FIRST);

        assertThat(keys(copy, "")).containsExactly("k0", "k1", "k2", "k3");
    }

    @ParameterizedTest
    @CsvSource({"table, x; DROP TABLE y, cannot be the setting table", "timeout, soon, whole number of seconds"})
    void aWrongSettingIsTheReasonForFailing(String setting, String value, String reason) throws Exception {
        assertThatThrownBy(open(Map.of(setting, value))::position).hasMessageContainingAll(value, reason);
    }
}
