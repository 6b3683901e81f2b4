package io.fanstore.host.backends;

import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Tells a journal that was lost from one that is new. Both are empty, but beside the lost one some copy holds records.
 * To serve from it would be to say that they do not exist, and to write to it would begin a rival history.
 */
final class LostJournalGuard {

    private final Backends backends;
    private final Context context;

    /** The folders in data/ that held something at the start, whose back ends may be absent or broken. */
    private final List<Path> occupied;

    LostJournalGuard(Backends backends, Path data) {
        this.backends = backends;
        this.context = backends.context();
        this.occupied = context.journal().headHint() > 0
                ? List.of()
                : visible(data).stream()
                        .filter(folder -> !visible(folder).isEmpty())
                        .toList();
    }

    /** Throws if the journal has been lost. That is only ever in question before its first write. */
    void check() {
        if (context.journal().headHint() > 0 || context.journal().fault().isPresent()) {
            return;
        }
        Waits.until(
                context,
                () -> backends.followers().stream().allMatch(this::hasHadItsSay),
                context.limits().grace());
        fullestCopy().ifPresent(name -> refuse(name, "run restore " + name));
        for (Path folder : occupied) {
            if (!visible(folder).isEmpty() && !isAccountedFor(folder)) {
                refuse(
                        folder.toString(),
                        "move it away, or with its back end running, run restore " + folder.getFileName());
            }
        }
    }

    /** Of the copies that hold what the journal does not know, returns the one that would lose the least. */
    private Optional<String> fullestCopy() {
        record Copy(String name, boolean hasAllCollections, long sequence) {}
        var copies = new ArrayList<Copy>();
        for (Follower follower : backends.followers()) {
            Standing.Trouble trouble = follower.standing().trouble();
            if (trouble != null && trouble.copyAt() != null) {
                Backend backend = follower.backend();
                copies.add(new Copy(
                        backend.name(),
                        backend.collections().isEmpty(),
                        trouble.copyAt().sequence()));
                // It may have been moved away since, and nothing else would have an unused one looked at again.
                follower.pace().request();
            }
        }
        return copies.stream()
                .max(Comparator.comparing(Copy::hasAllCollections).thenComparingLong(Copy::sequence))
                .map(Copy::name);
    }

    private void refuse(String holder, String remedy) {
        if (context.journal().headHint() == 0) {
            throw new StorageException("the journal is missing or empty, and " + holder + " holds records: " + remedy
                    + " to rebuild the journal");
        }
    }

    private boolean hasHadItsSay(Follower follower) {
        return follower.standing().isKnown()
                || follower.age().compareTo(context.limits().grace()) > 0;
    }

    private boolean isAccountedFor(Path folder) {
        return backends.followers().stream()
                        .anyMatch(follower -> follower.backend().directory().equals(folder)
                                && follower.standing().isKnown()
                                && follower.isWorking())
                || context.roster().all().stream()
                        .anyMatch(known -> known.name().equals(String.valueOf(folder.getFileName()))
                                && Positions.ofSameStore(context.journal().head(), known.position()));
    }

    private static List<Path> visible(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException notAFolder) {
            return List.of();
        }
    }
}
