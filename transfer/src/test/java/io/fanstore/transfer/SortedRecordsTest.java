package io.fanstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SortedRecordsTest {
    @ParameterizedTest
    @EnumSource(names = {"FIRST", "LAST"})
    void manyRunsMergeIntoOneRecordForEachKey(OnDuplicate choice, @TempDir Path scratch) throws IOException {
        var random = new Random(3);
        var expected = new TreeMap<String, Document>(RecordId.KEY_ORDER);
        var found = new LinkedHashMap<String, Document>();
        try (var sorted = new SortedRecords(scratch, choice, 4000)) {
            for (int n = 0; n < 1000; n++) {
                String key = List.of("😀", "\uFFFD", "a").get(random.nextInt(3)) + random.nextInt(100);
                Document document = Document.of(Map.of("n", n));
                sorted.add(key, document, 1);
                expected.merge(key, document, (first, last) -> choice == OnDuplicate.FIRST ? first : last);
            }

            assertThat(sorted.check(notice -> {})).isEqualTo(expected.size());
            sorted.forEach((key, document, line) ->
                    assertThat(found.put(key, document)).isNull());
        }
        assertThat(found).containsExactlyEntriesOf(expected);
        assertThat(scratch).isEmptyDirectory();
    }

    @Test
    void theEarliestRepeatIsTheOneThatIsRefused(@TempDir Path scratch) throws IOException {
        try (var sorted = new SortedRecords(scratch, OnDuplicate.REFUSE, 1)) {
            List<String> keys = List.of("z", "a", "z", "a");
            for (int n = 0; n < keys.size(); n++) {
                sorted.add(keys.get(n), Document.parse("{}"), n + 2);
            }

            assertThatThrownBy(() -> sorted.check(notice -> {})).hasMessageStartingWith("key z is on lines 2 and 4");
        }
    }
}
