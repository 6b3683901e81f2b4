package io.fanstore.host.store;

import io.fanstore.host.follow.AttachedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Looks for copies that have outlived their journal. A home that does not know its store, because it is new or its
 * folder {@code state} is gone, has nothing else to tell a lost journal from a new one.
 */
final class SurvivingCopies {
    private final Followers followers;
    /** The folders in data/ that held something at the start, whose back ends may be absent or broken. */
    private final List<Path> occupied;

    SurvivingCopies(Followers followers, Home home) {
        this.followers = followers;
        this.occupied = visible(home.data()).stream()
                .filter(folder -> !visible(folder).isEmpty())
                .toList();
    }

    /** Says which copy holds records and how to restore from it, once each back end has answered or is failing. */
    Optional<String> find() {
        followers.awaitFirstAnswers();
        return fullestCopy()
                .map(name -> advice(name, "run restore " + name))
                .or(() -> occupied.stream()
                        .filter(folder -> !visible(folder).isEmpty() && !isKnownToBeEmpty(folder))
                        .findFirst()
                        .map(folder -> advice(
                                folder.toString(),
                                "move it away, or with its back end running, run restore " + folder.getFileName())));
    }

    /** Of the copies that hold what the journal does not know, returns the one that would lose the least. */
    private Optional<String> fullestCopy() {
        record Candidate(String name, boolean hasAllCollections, long sequence) {}
        var candidates = new ArrayList<Candidate>();
        for (AttachedCopy copy : followers.copies()) {
            copy.unknownContent().ifPresent(position -> {
                candidates.add(
                        new Candidate(copy.name(), copy.backend().collections().isEmpty(), position.sequence()));
                // It may have been moved away since, and nothing else would have an unused one looked at again.
                copy.lookAgain();
            });
        }
        return candidates.stream()
                .max(Comparator.comparing(Candidate::hasAllCollections).thenComparingLong(Candidate::sequence))
                .map(Candidate::name);
    }

    /** A copy that follows an empty journal has a position on disk, and no records. */
    private boolean isKnownToBeEmpty(Path folder) {
        return followers.copies().stream()
                        .anyMatch(copy -> copy.backend().directory().equals(folder) && copy.isWorking())
                || followers.isKnownCopy(String.valueOf(folder.getFileName()));
    }

    private static String advice(String holder, String remedy) {
        return "the journal is missing or empty, and %s holds records: %s to rebuild the journal"
                .formatted(holder, remedy);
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
