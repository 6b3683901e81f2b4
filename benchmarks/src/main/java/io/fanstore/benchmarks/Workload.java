package io.fanstore.benchmarks;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.StringJoiner;

/** The records that every contender gets. The keys of successive numbers are scattered, and no two are alike. */
final class Workload {

    static final String COLLECTION = "orders";

    private static final List<String> FIELDS = List.of("id", "customer", "city", "total", "status", "note");

    private static final List<String> CITIES = List.of("Lisbon", "Nairobi", "Kraków", "Osaka", "Quito");
    private static final HexFormat HEX = HexFormat.of();

    private Workload() {}

    static String key(long number) {
        return HEX.toHexDigits(new SplittableRandom(number).nextLong());
    }

    /** Returns about 200 bytes. */
    static String json(long number) {
        List<String> cells = cells(number);
        var json = new StringJoiner(",", "{", "}");
        for (int i = 0; i < cells.size(); i++) {
            json.add('"' + FIELDS.get(i) + "\":\"" + cells.get(i) + '"');
        }
        return json.toString();
    }

    /** Returns the customer of a record. At a million records, each customer has about two. */
    static String customer(long number) {
        return cells(number).get(FIELDS.indexOf("customer"));
    }

    static void writeTable(Path file, int records) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(file)) {
            out.write(String.join(",", FIELDS) + "\n");
            for (int number = 0; number < records; number++) {
                out.write(String.join(",", cells(number)) + "\n");
            }
        }
    }

    private static List<String> cells(long number) {
        var random = new SplittableRandom(~number);
        var note = new byte[40];
        random.nextBytes(note);
        return List.of(
                key(number),
                "customer " + random.nextInt(1_000_000),
                CITIES.get(random.nextInt(CITIES.size())),
                random.nextInt(10_000) + ".50",
                random.nextBoolean() ? "shipped" : "pending",
                HEX.formatHex(note));
    }
}
