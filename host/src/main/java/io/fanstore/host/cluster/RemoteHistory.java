package io.fanstore.host.cluster;

import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.TimeRange;
import io.fanstore.host.follow.CopyHistory;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The past of a shared archive, by asking its holder. The holder's side of each request is here too. */
record RemoteHistory(RemoteCopy copy) implements CopyHistory {
    /** Answers one of this class's requests, on the holder. */
    static Stream<?> answer(Ask ask, List<String> arguments, CopyHistory past)
            throws IOException, InterruptedException {
        if (ask == Ask.CHECK_PAST) {
            return past.checkPast(arguments.get(0)).stream();
        } else if (ask == Ask.KEPT_RANGES) {
            return past.keptRanges().stream().flatMap(range -> Stream.of(range.from(), range.until()));
        }
        Instant time = Instant.parse(arguments.get(0));
        return switch (ask) {
            case HISTORY -> past.history(time).stream().flatMap(RemoteHistory::words);
            case MOMENT_AT -> words(past.momentAt(time));
            case COLLECTIONS_AT -> past.collectionsAt(time).stream();
            case HAD_SAME_COLLECTIONS -> Stream.of(past.hadSameCollections(time));
            case SCAN_AT ->
                RemoteCopy.words(
                        past.scanAt(time, arguments.get(1), arguments.get(2), Integer.parseInt(arguments.get(3))));
            default -> throw new IllegalArgumentException(ask + " is not about the past");
        };
    }

    @Override
    public List<Moment> history(Instant from) throws IOException, InterruptedException {
        return moments(copy.call(Ask.HISTORY, from));
    }

    @Override
    public List<TimeRange> keptRanges() throws IOException, InterruptedException {
        List<Instant> times =
                copy.call(Ask.KEPT_RANGES).stream().map(Instant::parse).toList();
        return IntStream.range(0, times.size() / 2)
                .mapToObj(i -> new TimeRange(times.get(2 * i), times.get(2 * i + 1)))
                .toList();
    }

    @Override
    public Moment momentAt(Instant time) throws IOException, InterruptedException {
        return moments(copy.call(Ask.MOMENT_AT, time)).get(0);
    }

    @Override
    public Set<String> collectionsAt(Instant time) throws IOException, InterruptedException {
        return Set.copyOf(copy.call(Ask.COLLECTIONS_AT, time));
    }

    @Override
    public List<Entry> scanAt(Instant time, String collection, String fromKey, int limit)
            throws IOException, InterruptedException {
        return RemoteCopy.entries(copy.call(Ask.SCAN_AT, time, collection, fromKey, limit));
    }

    @Override
    public boolean hadSameCollections(Instant time) throws IOException, InterruptedException {
        return Boolean.parseBoolean(copy.call(Ask.HAD_SAME_COLLECTIONS, time).get(0));
    }

    @Override
    public Optional<String> checkPast(String from) throws IOException, InterruptedException {
        return copy.call(Ask.CHECK_PAST, from).stream().findFirst();
    }

    private static Stream<?> words(Moment moment) {
        return Stream.of(moment.time(), moment.changes());
    }

    private static List<Moment> moments(List<String> words) {
        return IntStream.range(0, words.size() / 2)
                .mapToObj(i -> new Moment(Instant.parse(words.get(2 * i)), Long.parseLong(words.get(2 * i + 1))))
                .toList();
    }
}
