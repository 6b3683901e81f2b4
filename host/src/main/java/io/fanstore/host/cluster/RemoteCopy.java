package io.fanstore.host.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.CopyHistory;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Limits;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.support.Signal;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A shared copy as any host sees it, its holder too: through the holder's report, and by asking the holder. */
final class RemoteCopy implements FollowedCopy {
    /** Allows for a request's way to the holder and back, on top of the time that the holder is given. */
    static final Duration THERE_AND_BACK = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final Runnable wakeCoordinator;
    private final String name;
    private final CopyReport first;
    private final boolean hadHolder;

    RemoteCopy(Cluster cluster, Runnable wakeCoordinator, CopyTable.Copy row) {
        this.cluster = cluster;
        this.wakeCoordinator = wakeCoordinator;
        this.name = row.name();
        this.first = CopyReport.of(row);
        this.hadHolder = row.holder().isPresent();
    }

    Question ask(Ask ask, Object... arguments) {
        return new Question(cluster, wakeCoordinator, name, ask, arguments);
    }

    /** See {@link Backends#unuse}. */
    Optional<String> unuse(Duration timeout) {
        long head = cluster.journal().head().sequence();
        Optional<Question.Answer> answer =
                answerWithin(timeout.plus(Limits.DEFAULT.grace()).plus(THERE_AND_BACK), Ask.UNUSE, millis(timeout));
        if (answer.isPresent()) {
            return valuesOf(answer.get()).stream().findFirst();
        }
        cluster.copies().choose(name, false);
        Optional<String> holder = row().holder();
        if (holder.isPresent()) {
            throw new StorageException(
                    "%s is unused, but %s has not confirmed that it has stopped writing to the copy: run unuse %1$s again to wait for that"
                            .formatted(name, holder.get()));
        }
        CopyReport last = report();
        return last.status().at(head, cluster.journal().gaps()).state() == BackendStatus.State.IN_SYNC
                ? Optional.empty()
                : Optional.of(name + " may lack writes, because no host follows it");
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<String> keptCollections() {
        return first.collections();
    }

    @Override
    public BackendStatus status() {
        long head = cluster.journal().head().sequence();
        return new SharedStatus(row()).at(head, cluster.journal().gaps());
    }

    @Override
    public boolean isInUse() {
        return row().used();
    }

    @Override
    public boolean isWorking() {
        CopyTable.Copy row = row();
        return new SharedStatus(row).canBeFollowed() && CopyReport.of(row).isWorking();
    }

    @Override
    public long reached() {
        return report().reached();
    }

    @Override
    public long failures() {
        return first.failures();
    }

    @Override
    public CopyWrites writes() {
        return hadHolder ? first.writes() : new CopyWrites(first.writes().bytes(), 0, false);
    }

    @Override
    public void settle(Duration timeout) {
        answerWithin(timeout.plus(THERE_AND_BACK), Ask.SETTLE, millis(timeout));
    }

    @Override
    public Optional<String> shortfall(long upTo, Optional<String> collection) {
        return tell(
                        Ask.SHORTFALL,
                        Stream.concat(Stream.of(upTo), collection.stream()).toArray())
                .stream()
                .findFirst();
    }

    @Override
    public String mismatch() {
        return report().mismatch();
    }

    @Override
    public void noteMismatch(String mismatch) {
        tell(Ask.NOTE_MISMATCH, mismatch);
    }

    @Override
    public long refused() {
        return report().refused();
    }

    @Override
    public BackendTable refusalsIn(Journal journal) {
        return cluster.journal().sharedBackends();
    }

    /** The folder is on the machine of the holder. */
    @Override
    public Optional<Path> earlierRecords() throws IOException, InterruptedException {
        return call(Ask.EARLIER_RECORDS).stream().findFirst().map(Path::of);
    }

    @Override
    public Position position() throws IOException, InterruptedException {
        return Position.parse(call(Ask.POSITION).get(0));
    }

    @Override
    public Position positionAsFilled() throws IOException, InterruptedException {
        return Position.parse(call(Ask.POSITION_AS_FILLED).get(0));
    }

    @Override
    public Set<String> collections() throws IOException, InterruptedException {
        return Set.copyOf(call(Ask.COLLECTIONS));
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException, InterruptedException {
        return entries(call(Ask.SCAN, collection, fromKey, limit));
    }

    @Override
    public Optional<CopyHistory> past() throws IOException, InterruptedException {
        return Boolean.parseBoolean(call(Ask.IS_ARCHIVE).get(0))
                ? Optional.of(new RemoteHistory(this))
                : Optional.empty();
    }

    static Stream<String> words(List<Entry> entries) {
        return entries.stream()
                .flatMap(entry -> Stream.of(entry.key(), entry.document().toJson()));
    }

    static List<Entry> entries(List<String> words) {
        return IntStream.range(0, words.size() / 2)
                .mapToObj(i -> new Entry(
                        words.get(2 * i),
                        Document.fromTrustedUtf8(words.get(2 * i + 1).getBytes(UTF_8))))
                .toList();
    }

    @Override
    public void acceptMissingFolder() {
        tell(Ask.ACCEPT_MISSING_FOLDER);
    }

    @Override
    public void salvage() throws IOException, InterruptedException {
        call(Ask.SALVAGE);
    }

    @Override
    public void refill() throws IOException, InterruptedException {
        call(Ask.REFILL);
    }

    static long millis(Duration timeout) {
        return Collections.min(List.of(timeout, Signal.FOREVER)).toMillis();
    }

    /** The holder bounds each call to its back end, and a holder that has died loses its lease, so this ends. */
    List<String> call(Ask ask, Object... arguments) throws IOException, InterruptedException {
        try (Question question = ask(ask, arguments)) {
            return question.await(Signal.FOREVER, Question.WithoutHolder.GIVE_UP)
                    .orElseThrow(this::notFollowed)
                    .orThrow();
        }
    }

    private List<String> tell(Ask ask, Object... arguments) {
        return valuesOf(answerWithin(Signal.FOREVER, ask, arguments).orElseThrow(this::notFollowed));
    }

    private Optional<Question.Answer> answerWithin(Duration timeout, Ask ask, Object... arguments) {
        try (Question question = ask(ask, arguments)) {
            return question.await(timeout, Question.WithoutHolder.GIVE_UP);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }

    private List<String> valuesOf(Question.Answer answer) {
        try {
            return answer.orThrow();
        } catch (IOException e) {
            throw new StorageException(name + ": " + e.getMessage(), e);
        }
    }

    private StorageException notFollowed() {
        return new StorageException(name + ": " + new SharedStatus(row()).whyNotFollowed());
    }

    private CopyReport report() {
        return CopyReport.of(row());
    }

    private CopyTable.Copy row() {
        return cluster.copy(name).orElseThrow(() -> new StorageException(name + " has been forgotten"));
    }
}
