package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The text of the manifest, and of a closed generation's index. */
final class ArchiveJson {
    private static final long FORMAT = 1;

    private ArchiveJson() {}

    static byte[] write(Manifest manifest) {
        Manifest.Header header = manifest.header();
        Document content = Document.of(object(
                "folder", header.folder(),
                "revision", header.revision(),
                "writer", header.writer(),
                "position", header.position().toString(),
                "terms", header.terms(),
                "earlier", each(manifest.earlier(), ArchiveJson::fields),
                "current", each(manifest.current().map(Generation::runs).orElse(List.of()), ArchiveJson::fields),
                "pending", each(manifest.pending(), ArchiveJson::fields),
                "merge", manifest.merge().map(ArchiveJson::fields).orElse(null)));
        Document whole = Document.of(
                object("fanstore-archive", FORMAT, "sha256", StoredFile.sha256(content.toUtf8()), "content", content));
        return (whole.toJson() + "\n").getBytes(UTF_8);
    }

    /** Reads a manifest. Messages call it {@code place}. */
    static Manifest readManifest(byte[] bytes, String place) throws IOException {
        try {
            Fields whole = Fields.parse(new String(bytes, UTF_8));
            long format = whole.number("fanstore-archive");
            if (format > FORMAT) {
                throw new IOException("%s is in format %d, and this version reads up to format %d: upgrade Fanstore"
                        .formatted(place, format, FORMAT));
            }
            Fields content = whole.object("content");
            if (!StoredFile.sha256(Document.of(content.values()).toUtf8()).equals(whole.text("sha256"))) {
                throw new DamagedCopyException(place + " has been altered");
            }
            return manifest(content);
        } catch (InvalidRecordException | IllegalArgumentException | DateTimeException e) {
            throw new DamagedCopyException(place + " is not the manifest of an archive: " + e.getMessage());
        }
    }

    static String write(Generation generation) {
        return Document.of(object("runs", each(generation.runs(), ArchiveJson::fields))) + "\n";
    }

    static Generation readGeneration(String text) {
        return Generation.of(Fields.parse(text).list("runs", ArchiveJson::run));
    }

    private static Manifest manifest(Fields fields) {
        var terms = new TreeMap<String, Long>();
        Fields byStore = fields.object("terms");
        byStore.values().keySet().forEach(store -> terms.put(store, byStore.number(store)));
        List<Run> current = fields.list("current", ArchiveJson::run);
        return new Manifest(
                new Manifest.Header(
                        fields.text("folder"),
                        fields.number("revision"),
                        fields.text("writer"),
                        Position.parse(fields.text("position")),
                        terms),
                fields.list(
                        "earlier",
                        closed -> new ClosedGeneration(closed.time("from"), closed.time("until"), file(closed))),
                current.isEmpty() ? Optional.empty() : Optional.of(Generation.of(current)),
                fields.list("pending", ArchiveJson::run),
                fields.optional("merge").map(ArchiveJson::merge));
    }

    private static Map<String, ?> fields(ClosedGeneration closed) {
        return fields(closed.index(), "from", time(closed.from()), "until", time(closed.until()));
    }

    private static Map<String, ?> fields(Run run) {
        return object(
                "from", time(run.from()),
                "to", time(run.to()),
                "changes", run.changes(),
                "segments", each(run.segments(), ArchiveJson::fields),
                "times", run.times().map(file -> fields(file)).orElse(null));
    }

    private static Run run(Fields fields) {
        return new Run(
                fields.time("from"),
                fields.time("to"),
                fields.number("changes"),
                fields.list("segments", ArchiveJson::segment),
                fields.optional("times").map(ArchiveJson::file));
    }

    private static Map<String, ?> fields(Segment segment) {
        return fields(
                segment.file(),
                "first",
                segment.first().toString(),
                "last",
                segment.last().toString(),
                "bytes",
                segment.bytes());
    }

    private static Segment segment(Fields fields) {
        return new Segment(file(fields), fields.id("first"), fields.id("last"), fields.number("bytes"));
    }

    private static Map<String, ?> fields(Merge merge) {
        return object(
                "from", merge.from(),
                "to", merge.to(),
                "output", each(merge.output(), ArchiveJson::fields),
                "done", merge.done().map(ArchiveJson::fields).orElse(null));
    }

    private static Merge merge(Fields fields) {
        return new Merge(
                Math.toIntExact(fields.number("from")),
                Math.toIntExact(fields.number("to")),
                fields.list("output", ArchiveJson::segment),
                fields.optional("done")
                        .map(mark -> new Mark(mark.text("collection"), mark.text("key"), mark.time("time"))));
    }

    private static Map<String, ?> fields(Mark mark) {
        return object("collection", mark.collection(), "key", mark.key(), "time", time(mark.time()));
    }

    private static Map<String, ?> fields(StoredFile file, @Nullable Object... more) {
        Map<String, @Nullable Object> fields = object("file", file.name(), "sha256", file.sha256());
        fields.putAll(object(more));
        return fields;
    }

    private static StoredFile file(Fields fields) {
        return new StoredFile(fields.text("file"), fields.text("sha256"));
    }

    private static @Nullable String time(long millis) {
        return millis == Mark.NOW ? null : Instant.ofEpochMilli(millis).toString();
    }

    private static <T> List<Map<String, ?>> each(List<T> items, Function<T, Map<String, ?>> fields) {
        return items.stream().map(fields).toList();
    }

    /** Makes an object from names and values in turn, and leaves out those whose value is null. */
    private static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        var fields = new LinkedHashMap<String, @Nullable Object>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            if (namesAndValues[i + 1] != null) {
                fields.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
            }
        }
        return fields;
    }
}
