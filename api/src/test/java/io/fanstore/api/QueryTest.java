package io.fanstore.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"born", "=1", "born>1", "born>=1", "a!=b", "born:over=1", "a:=Oslo", "a:gt:=true", "a:prefix:=1"
            })
    void textThatIsNoFilterIsRefusedWithAnExample(String text) {
        assertThatThrownBy(() -> Filter.parse(text))
                .isInstanceOf(InvalidQueryException.class)
                .hasMessageContainingAll(text, "is not a filter", "as in ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"a=b=c", "a=", "a=1.50", "a:ne=null", "a:gt=x", "a:lt=1", "a:b:eq=1", "a:=[1, {}]", "a>:eq=1"})
    void aFilterPrintsTextThatGivesItBack(String text) {
        Filter filter = Filter.parse(text);

        assertThat(Filter.parse(filter.toString())).isEqualTo(filter);
    }

    @Test
    void theFactoriesKeepTheTypeOfAValue() {
        assertThat(Filter.eq("a", "7")).isEqualTo(Filter.parse("a:=\"7\""));
        assertThat(Filter.gt("a", 7)).isEqualTo(Filter.parse("a:gt=7"));
        assertThat(Filter.eq("a", Thread.State.NEW)).isEqualTo(Filter.parse("a=NEW"));
        assertThatThrownBy(() -> Filter.eq("a", new Object())).hasMessageContaining("java.lang.Object");
    }

    @Test
    void aPatchKeepsTheOrderOfFieldsAndTheDigitsOfNumbers() {
        Document before = Document.parse("{\"a\":1.50,\"b\":{\"c\":1e3,\"d\":2},\"e\":[1],\"f\":null,\"g\":0}");
        Document patch = Document.parse("{\"z\":-0,\"b\":{\"d\":null},\"e\":{\"x\":null,\"y\":[null]},\"g\":null}");

        assertThat(before.patched(patch))
                .hasToString("{\"a\":1.50,\"b\":{\"c\":1e3},\"e\":{\"y\":[null]},\"f\":null,\"z\":-0}");
    }

    @Test
    void newKeysRiseEvenWhileTheClockGoesBack() {
        var clock = new AtomicLong(1_800_000_000_000L);
        var keys = new NewKeys(clock::getAndDecrement);

        List<String> made = Stream.generate(keys::next).limit(5_000).toList();

        assertThat(made).isSorted().doesNotHaveDuplicates();
        assertThat(made.stream().map(UUID::fromString)).allMatch(key -> key.version() == 7 && key.variant() == 2);
        assertThat(UUID.fromString(made.get(0)).getMostSignificantBits() >>> 16).isEqualTo(1_800_000_000_000L);
    }
}
