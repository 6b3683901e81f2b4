package io.fanstore.host.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Position;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Copies and applications keep these texts, so the tests spell them out. */
class PositionsTest {

    private static final Position AT_40 = Positions.of("5f", "e1", 40);

    @Test
    void aPositionNamesItsStoreAndItsEpoch() {
        assertThat(AT_40).hasToString("5f.e1:40");
        assertThat(Positions.ofSameStore(AT_40, Position.parse("5f.other-9:3"))).isTrue();
        assertThat(Positions.ofSameStore(AT_40, Position.parse("5f0.e1:40"))).isFalse();
        assertThat(Positions.ofSameStore(AT_40, Position.NONE)).isFalse();
        assertThat(Positions.ofSameStore(Position.NONE, AT_40)).isFalse();
    }

    @Test
    void aCopyInMidCatchUpNamesTheFurthestPointThatItMayHold() {
        Position partWay = Positions.partWay(7, AT_40);

        assertThat(partWay).hasToString("5f.e1-40:7");
        assertThat(Positions.furthest(partWay)).isEqualTo(AT_40);
        assertThat(Positions.isPartWay(partWay)).isTrue();
        assertThat(Positions.partWay(40, AT_40)).isEqualTo(AT_40);
        assertThat(Positions.isPartWay(AT_40)).isFalse();
    }

    @Test
    void aCopyVouchesOnlyForTheCollectionsThatItWasFilledFor() {
        // The checksum of this text is the check value of CRC-32C.
        List<String> collections = List.of("123456789");
        Position stored = Positions.forCopy(AT_40, collections);

        assertThat(stored).hasToString("5f.e1.onlye3069283:40");
        assertThat(Positions.fromCopy(stored, collections)).isEqualTo(AT_40);
        assertThat(Positions.withoutCollections(stored)).isEqualTo(AT_40);
        assertThat(Positions.fromCopy(stored, List.of("other"))).hasToString("5f.e1-40:0");
        assertThat(Positions.fromCopy(stored, List.of())).hasToString("5f.e1-40:0");
        assertThat(Positions.fromCopy(AT_40, collections)).hasToString("5f.e1-40:0");
        assertThat(Positions.fromCopy(Position.NONE, collections)).isEqualTo(Position.NONE);
    }

    @Test
    void aBoundSurvivesAChangeOfCollections() {
        Position stored = Positions.forCopy(Positions.partWay(7, AT_40), List.of("a"));

        assertThat(Positions.fromCopy(stored, List.of("a"))).hasToString("5f.e1-40:7");
        assertThat(Positions.fromCopy(stored, List.of("b"))).hasToString("5f.e1-40:0");
    }

    @Test
    void aReaderOfTheFeedCarriesTheHeadThatItBeganAtUntilItGetsThere() {
        var onItsWay = new Positions.InFeed(AT_40, 90);

        assertThat(Positions.forFeed(onItsWay)).hasToString("5f.e1-90:40");
        assertThat(Positions.fromFeed(Positions.forFeed(onItsWay))).isEqualTo(onItsWay);
        assertThat(Positions.forFeed(new Positions.InFeed(AT_40, 40))).isEqualTo(AT_40);
        assertThat(Positions.fromFeed(AT_40)).isEqualTo(new Positions.InFeed(AT_40, 40));
    }
}
