package io.fanstore.host.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Commit;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class GroupCommitTest {

    private final Semaphore disk = new Semaphore(0);
    private final List<Integer> groups = new CopyOnWriteArrayList<>();
    private final List<Object> outcomes = new CopyOnWriteArrayList<>();

    @Test
    void writersThatArriveDuringACommitShareTheNext() {
        writeOneAndThenFive(group -> group.forEach(write -> write.accept(new Commit(1, groups.size()))));

        assertThat(groups).containsExactly(1, 5);
        assertThat(outcomes).filteredOn(new Commit(1, 2)::equals).hasSize(5);
    }

    @Test
    void aCommitThatFailsTellsEveryWriterInItAndNoOther() {
        writeOneAndThenFive(group -> {
            group.forEach(write -> write.accept(new Commit(1, 1)));
            if (group.size() > 1) {
                throw new StorageException("the disk is full");
            }
        });

        assertThat(outcomes)
                .containsOnlyOnce(new Commit(1, 1))
                .filteredOn("the disk is full"::equals)
                .hasSize(5);
    }

    @Test
    void aFailureThatMayHaveComeAfterTheCommitIsAnUnknownOutcome() {
        for (Throwable failure :
                List.of(new OutcomeUnknownException("no sync", new IOException()), new OutOfMemoryError())) {
            var commits = new GroupCommit(group -> {
                group.forEach(write -> write.accept(new Commit(1, 1)));
                if (failure instanceof Error error) {
                    throw error;
                }
                throw (RuntimeException) failure;
            });

            assertThatThrownBy(() -> commits.write(List.of()))
                    .isInstanceOf(OutcomeUnknownException.class)
                    .hasCause(failure);
        }
    }

    private void writeOneAndThenFive(Consumer<List<GroupCommit.Write>> committer) {
        var commits = new GroupCommit(group -> {
            groups.add(group.size());
            disk.acquireUninterruptibly();
            committer.accept(group);
        });
        for (int i = 0; i < 6; i++) {
            var writer = new Thread(() -> {
                try {
                    outcomes.add(commits.write(List.of()));
                } catch (StorageException e) {
                    outcomes.add(e.getMessage());
                }
            });
            writer.start();
            await().until(() -> writer.getState() == Thread.State.WAITING);
        }
        disk.release(6);
        await().until(() -> outcomes.size() == 6);
    }
}
