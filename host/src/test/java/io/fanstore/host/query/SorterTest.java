package io.fanstore.host.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SorterTest {
    @ParameterizedTest
    @ValueSource(longs = {3, 400, Long.MAX_VALUE})
    void placesThatDoNotFitInMemoryComeOutInOrderAndLeaveNoFile(long limit, @TempDir Path scratch) {
        List<Place> places = new Random(1)
                .ints(3_000)
                .mapToObj(n -> new Place(Values.of(Integer.toString(n % 500)), "é" + n))
                .toList();

        try (var sorter = new Sorter(Comparator.naturalOrder(), limit, 100_000, scratch)) {
            places.forEach(sorter::add);

            assertThat(sorter.sorted().stream()
                            .limit(limit)
                            .map(place -> place.key)
                            .toList())
                    .isEqualTo(places.stream()
                            .sorted()
                            .limit(limit)
                            .map(place -> place.key)
                            .toList());
        }
        assertThat(scratch).isEmptyDirectory();
    }

    @Test
    void numbersSortByValueHoweverTheyAreWritten() {
        var random = new Random(2);
        Supplier<String> numbers = () -> (random.nextBoolean() ? "-" : "")
                + List.of("0", "1", "10", "12", "120").get(random.nextInt(5))
                + List.of("", ".0", ".012", ".12", ".20").get(random.nextInt(5))
                + List.of("", "e1", "E-2", "e+125", "e126", "e-127", "e-128", "e400", "e-400")
                        .get(random.nextInt(9));
        for (int pair = 0; pair < 20_000; pair++) {
            String one = numbers.get();
            String other = numbers.get();

            assertThat(Integer.signum(Arrays.compareUnsigned(Values.of(one), Values.of(other))))
                    .as("%s and %s", one, other)
                    .isEqualTo(new BigDecimal(one).compareTo(new BigDecimal(other)));
        }
    }
}
