package io.fanstore.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoundTripTest {
    private static final List<String> AWKWARD = List.of(
            "\uFFFD",
            "\uFEFF",
            "\uFFFF",
            "Ã©",
            "â€",
            "ï¿½",
            "\"",
            "\\",
            "\0",
            "\r",
            "\n",
            "\t",
            "\u2028",
            "\u0085",
            " ",
            ",",
            "😀",
            "key",
            "document",
            "id",
            "<?xml",
            "```",
            "{",
            "$oid",
            "a");

    @Test
    void anExportImportsBackToIdenticalRecordsWhateverTheirText() throws IOException {
        var random = new Random(15);
        for (int round = 0; round < 500; round++) {
            // Few kinds of text in a file, because a guess at the encoding goes wrong when it has little to go by.
            List<String> pieces = Stream.generate(() -> piece(random))
                    .limit(1 + random.nextInt(3))
                    .toList();
            var records = new LinkedHashMap<String, Document>();
            for (int n = random.nextInt(4); n >= 0; n--) {
                String key = text(pieces, random).replaceAll("\\p{Cc}", "");
                records.put(
                        key.isEmpty() ? "k" : key,
                        Document.of(Map.of(
                                text(pieces, random),
                                random.nextBoolean()
                                        ? text(pieces, random)
                                        : List.of(Map.of("id", text(pieces, random))))));
            }
            var file = new StringWriter();
            Iterator<Entry> entries = records.entrySet().stream()
                    .map(record -> new Entry(record.getKey(), record.getValue()))
                    .iterator();
            if (round % 2 == 0) {
                Exporter.writeLines(entries, file);
            } else {
                Exporter.writeArray(entries, file);
            }

            Imported imported = Imported.from(file.toString());

            assertThat(imported.records)
                    .as("%s", file)
                    .isEqualTo(records.entrySet().stream()
                            .collect(Collectors.toMap(
                                    Map.Entry::getKey,
                                    record -> record.getValue().toJson())));
            assertThat(imported.notices).isEmpty();
        }
    }

    private static String piece(Random random) {
        int any = random.nextInt(random.nextBoolean() ? 0x300 : Character.MAX_CODE_POINT + 1);
        return random.nextBoolean() || Character.getType(any) == Character.SURROGATE
                ? AWKWARD.get(random.nextInt(AWKWARD.size()))
                : Character.toString(any);
    }

    private static String text(List<String> pieces, Random random) {
        return random.ints(random.nextInt(6), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(joining());
    }
}
