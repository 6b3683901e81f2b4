package io.fanstore.host.cluster;

import io.fanstore.api.StorageException;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.support.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One wait for the shared copies that are in use. Their holders are asked first, and work while this host waits for its own. */
final class SharedWait implements AutoCloseable {
    private final Ask ask;
    private final Object[] arguments;
    private final Map<RemoteCopy, Question> questions = new LinkedHashMap<>();

    SharedWait(Ask ask, Object... arguments) {
        this.ask = ask;
        this.arguments = arguments;
    }

    /** Asks for each copy that is in use and has not been asked for yet. */
    void include(SharedCopies shared, List<CopyTable.Copy> rows) {
        for (CopyTable.Copy row : rows) {
            if (row.used() && new SharedStatus(row).isPresent() && !includes(row.name())) {
                RemoteCopy copy = shared.copy(row);
                questions.put(copy, copy.ask(ask, arguments));
            }
        }
    }

    boolean includes(String name) {
        return questions.values().stream().anyMatch(question -> question.copy().equals(name));
    }

    /** Returns the copies whose holders have not confirmed the writes in time. However short that is, each may answer. */
    List<RemoteCopy> behind(Duration timeout, Question.WithoutHolder withoutHolder) {
        var behind = new ArrayList<RemoteCopy>();
        try {
            for (Map.Entry<RemoteCopy, Question> entry : questions.entrySet()) {
                Optional<Question.Answer> answer = entry.getValue()
                        .await(Collections.max(List.of(timeout, RemoteCopy.THERE_AND_BACK)), withoutHolder);
                if (answer.isPresent() && answer.get().outcome() == Ask.Outcome.FAILED) {
                    throw new StorageException(answer.get().values().get(0));
                } else if (answer.filter(given -> given.outcome() == Ask.Outcome.DONE)
                        .isEmpty()) {
                    behind.add(entry.getKey());
                }
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        return behind;
    }

    @Override
    public void close() {
        questions.values().forEach(Question::close);
    }
}
