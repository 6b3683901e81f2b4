package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.host.fixture.DamagedConnection;
import io.fanstore.host.fixture.DamagedConnection.Damage;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DamagedCopyTest extends StoreFixture {

    private final DamagedConnection copy = new DamagedConnection();

    @BeforeEach
    void fill() {
        attach("copy", copy);
        putMany(3);
        storage.sync(LONG);
    }

    @Test
    void aCopyOfWhichNothingCanBeReadIsRepaired() {
        copy.damage = Damage.WHOLE;

        assertThat(copies.repair("copy", records -> {}).summary()).contains("damaged");

        assertThat(copy.records).hasSize(3).isEqualTo(inJournal());
        assertThat(status("copy").state()).isEqualTo(State.IN_SYNC);
    }

    @Test
    void verifySuggestsARestoreOnlyIfTheDamageAllowsOne() {
        copy.damage = Damage.CUT_OFF;
        copies.verify("copy", finding -> {}, records -> {});
        assertThat(status("copy").reason()).contains("run repair copy, or restore copy");

        copy.damage = Damage.WHOLE;
        copies.verify("copy", finding -> {}, records -> {});
        assertThat(status("copy").reason()).endsWith("run repair copy");
    }

    @Test
    void unuseDoesNotPassACopyThatCannotBeReadAsFitForABackup() {
        copy.damage = Damage.WHOLE;

        assertThat(storage.unuse("copy", LONG).orElse("")).contains("not known whether copy is complete", "corrupt");
    }

    @Test
    void whatVerifyFindsInAFailingCopyStandsWhenItHasCaughtUp() {
        copy.hook = MemoryConnection.DOWN;
        put("late", 1);
        copy.records.remove(id("key-1"));
        copies.verify("copy", finding -> {}, records -> {});

        copy.hook = changes -> {};

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("verify found");
    }

    @Test
    void whatVerifyFindsInACopyThatIsUnusedAndBehindStandsWhenItHasCaughtUp() {
        storage.unuse("copy");
        put("late", 1);
        copy.records.put(id("stray"), document(1));
        copies.verify("copy", finding -> {}, records -> {});

        storage.use("copy");

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("verify found");
    }

    @Test
    void aFailingCopyIsNotBlamedForBeingBehind() {
        copy.hook = MemoryConnection.DOWN;
        put("late", 1);
        storage.delete("c", "key-1");
        copies.verify("copy", finding -> {}, records -> {});

        copy.hook = changes -> {};

        storage.sync(LONG);
    }

    @Test
    void verifyDoesNotPassAStoreThatHasLostBothItsJournalAndItsCopy() throws IOException {
        loseJournal();
        attach("copy", new MemoryConnection());

        assertThatThrownBy(() -> copies.verify("copy", finding -> {}, records -> {}))
                .hasMessageContaining("the journal is missing");
    }

    @Test
    void damageThatAReadMeetsEndsBeingInSync() {
        copy.damage = Damage.CUT_OFF;

        assertThatThrownBy(() -> copies.reader("copy", "c").entries().toList()).hasMessageContaining("ends too soon");

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContainingAll("failing", "ends too soon");
    }

    @Test
    void whatVerifyFindsInAnUnusedCopyStandsWhenItIsUsedAgain() {
        storage.unuse("copy");
        copy.records.remove(id("key-1"));
        copies.verify("copy", finding -> {}, records -> {});

        storage.use("copy");

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("verify found 1 missing");
    }

    @Test
    void anUnusedCopyIsNotBlamedForBeingBehind() {
        storage.unuse("copy");
        put("later", 1);
        assertThat(copies.verify("copy", finding -> {}, records -> {}).matches())
                .isFalse();

        storage.use("copy");

        assertThat(awaitState("copy", State.IN_SYNC).reason()).isEmpty();
    }

    @Test
    void anAdoptedEditIsNoLongerDamageInACopyThatWasUnused() {
        storage.unuse("copy");
        cutOff("key-2");

        copies.restore("copy", true, finding -> {}, records -> {});

        assertThat(inJournal()).containsOnlyKeys(id("key-0"), id("key-1"));
        assertThat(copy.damage).isEqualTo(Damage.NONE);
    }

    @Test
    void anOldJournalCannotTellAnEditFromACutAndSoAdoptsNeither() throws IOException {
        byte[] backup = backUpJournal();
        attach("copy", copy);
        storage.await(put("last", 1), LONG);
        putBackJournal(backup);
        cutOff("last");
        attach("copy", copy);

        assertThatThrownBy(() -> copies.restore("copy", true, finding -> {}, records -> {}))
                .hasMessageContainingAll("nothing was restored", "ends too soon");
    }

    @Test
    void aLostJournalIsNoticedBesideACopyThatCannotBeRead() throws IOException {
        loseJournal();
        copy.damage = Damage.WHOLE;
        attach("copy", copy);

        assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("the journal is missing");
        assertThatThrownBy(() -> copies.repair("copy", records -> {})).hasMessageContaining("move its copy away");
    }

    private void cutOff(String key) {
        copy.records.remove(id(key));
        copy.damage = Damage.CUT_OFF;
    }
}
