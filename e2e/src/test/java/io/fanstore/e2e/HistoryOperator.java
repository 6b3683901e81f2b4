package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.e2e.History.Loss;
import io.fanstore.e2e.History.Span;
import io.fanstore.e2e.History.Write;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.FaultyConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the commands of a history, logs them, and tells the {@link History} what they wrote or named as lost. */
record HistoryOperator(Site site, History history, Tally tally, List<String> log) {
    static final String IMPORTED = "imported";

    private static final Pattern RANGE = Pattern.compile("lost changes (?:(\\d+) to (\\d+)|from (\\d+) on)");
    private static final Pattern RECORD = Pattern.compile("(?:lost|add|change|delete) (\\w+/\\w+)");

    Result run(String... words) {
        Result result = site.run(words);
        List<String> out = result.lines();
        log.add("    %s: exit %d %s%s %s"
                .formatted(
                        String.join(" ", words),
                        result.status(),
                        out.size() > 4 ? "(" + out.size() + " lines) " : "",
                        out.subList(Math.max(0, out.size() - 4), out.size()),
                        result.err().lines().toList()));
        return result;
    }

    Result ok(String... words) {
        Result result = run(words);
        assertThat(result.status()).as("%s: %s", List.of(words), result.err()).isZero();
        return result;
    }

    /** Imports a range of keys, which overlaps those of other imports. Only one import may run at a time. */
    Result importFrom(int firstKey) throws IOException {
        long began = history.now();
        var records = new HashMap<RecordId, Document>();
        var lines = new StringBuilder();
        for (int n = firstKey; n < firstKey + 300; n++) {
            Document document = Document.of(Map.of("import", began + " of k" + n));
            records.put(new RecordId(IMPORTED, "k" + n), document);
            lines.append("{\"key\":\"k%d\",\"document\":%s}\n".formatted(n, document.toJson()));
        }
        Path file = Files.writeString(site.home().resolveSibling("import.jsonl"), lines);
        Result result = run("import", IMPORTED, file.toString());
        if (result.status() == 0) {
            history.imported(records, history.since(began));
        }
        return result;
    }

    Result restore(String source) {
        long began = history.now();
        Result result = run("restore", source, "--yes");
        Span span = history.since(began);
        if (result.status() == 0) {
            history.named(new Loss(namedBy(result), span, Long.MAX_VALUE));
        }
        return result;
    }

    /** Repairs each copy that is in conflict, as {@code backends} advises. */
    void repairConflicts() {
        // This has every back end looked at afresh. A failing one would keep it waiting.
        site.run("sync", "--timeout", "0");
        for (BackendStatus backend : site.storage().backends()) {
            if (backend.state() == BackendStatus.State.CONFLICT) {
                log.add("    " + backend);
                if (run("repair", backend.name()).status() == 0) {
                    tally.add(Tally.Outcome.COPY_IN_CONFLICT_REPAIRED);
                }
            }
        }
    }

    private static Predicate<Write> namedBy(Result restore) {
        var records = new HashSet<String>();
        var names = new ArrayList<Predicate<Write>>();
        names.add(write -> records.contains(write.id().toString()));
        for (String line : restore.lines()) {
            Matcher range = RANGE.matcher(line);
            Matcher record = RECORD.matcher(line);
            if (range.matches()) {
                long first = Long.parseLong(range.group(range.group(1) != null ? 1 : 3));
                long last = range.group(2) != null ? Long.parseLong(range.group(2)) : Long.MAX_VALUE;
                names.add(write -> first <= write.version() && write.version() <= last);
            } else if (record.matches()) {
                records.add(record.group(1));
            }
        }
        // The keys of refused records are in the journal alone, so without it they can only be counted.
        if (restore.err().contains("had refused")) {
            names.add(write -> write.document()
                    .filter(document -> document.toMap().containsKey(FaultyConnection.UNWANTED))
                    .isPresent());
        }
        return write -> names.stream().anyMatch(name -> name.test(write));
    }
}
