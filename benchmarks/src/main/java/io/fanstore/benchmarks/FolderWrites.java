package io.fanstore.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts the files that an archive writes to its folder. In S3, each would be one PUT of the same bytes. */
final class FolderWrites {
    private final Path folder;
    private final Map<Path, Long> sizes = new HashMap<>();
    private final List<Long> times = new ArrayList<>();
    private long revision;
    private long bytes;
    private int snapshots;

    FolderWrites(Path folder) throws IOException {
        this.folder = folder;
        look();
        times.clear();
        bytes = 0;
        snapshots = 0;
    }

    /** Must be called at least once between two commits, since the second may delete what the first wrote. */
    void look() throws IOException {
        String manifest = Files.readString(folder.resolve("manifest.json"));
        int at = manifest.indexOf("\"revision\":") + "\"revision\":".length();
        long now = Long.parseLong(manifest.substring(at, manifest.indexOf(',', at)));
        if (now == revision) {
            return;
        }
        for (; revision < now; revision++) {
            times.add(System.nanoTime());
            bytes += manifest.length();
        }
        for (File part : requireNonNull(folder.resolve("segments").toFile().listFiles())) {
            for (File file : requireNonNull(part.listFiles())) {
                // A file may have been half written when it was first seen, or be deleted by now.
                Long before = sizes.get(file.toPath());
                long known = before == null ? 0 : before;
                long size = Math.max(known, file.length());
                bytes += size - known;
                if (sizes.put(file.toPath(), size) == null) {
                    times.add(System.nanoTime());
                    // Each new snapshot closes a generation, whose index is the only kind of file with this ending.
                    snapshots += file.getName().endsWith(".json.gz") ? 1 : 0;
                }
            }
        }
    }

    long bytes() {
        return bytes;
    }

    int snapshots() {
        return snapshots;
    }

    long count() {
        return times.size();
    }

    long mostInAMinute() {
        long minute = Duration.ofMinutes(1).toNanos();
        return times.stream()
                .mapToLong(start -> times.stream()
                        .filter(time -> time >= start && time - start < minute)
                        .count())
                .max()
                .orElse(0);
    }
}
