package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.GroupCommit;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds the writes of one group to the table of records, each in place of the row that its record had. */
final class Append {

    private final KeyIndex keys;
    private final Sql sql;
    private final Map<Key, Long> written = new HashMap<>();
    private long last;

    Append(KeyIndex keys, long head, Sql sql) {
        this.keys = keys;
        this.last = head;
        this.sql = sql;
    }

    /** Adds each write whose conditions hold, and returns the last sequence number used. */
    long run(List<GroupCommit.Write> group) throws SQLException {
        long first = last + 1;
        for (GroupCommit.Write write : group) {
            try {
                checkConditions(write.steps());
            } catch (ConditionFailedException e) {
                write.refuse(e);
                continue;
            }
            write.accept(new Commit(last + 1, last + write.steps().size()));
            for (Batch.Step step : write.steps()) {
                put(step.change());
            }
        }
        if (last >= first) {
            keys.add(written, new Commit(first, last), sql);
        }
        return last;
    }

    private void put(Change change) throws SQLException {
        Key key = Key.of(change.id());
        Records.replace(sequenceOf(key), ++last, change, sql);
        written.put(key, last);
    }

    private void checkConditions(List<Batch.Step> steps) throws SQLException {
        var versionsInBatch = new HashMap<RecordId, Long>();
        long sequence = last;
        for (Batch.Step step : steps) {
            RecordId id = step.change().id();
            sequence++;
            Long earlier = versionsInBatch.put(id, step.change() instanceof Change.Put ? sequence : 0);
            if (!step.condition().equals(Condition.NONE)) {
                long version = earlier != null ? earlier : versionOf(Key.of(id));
                if (!step.condition().holdsFor(version)) {
                    throw new ConditionFailedException(id, step.condition(), version);
                }
            }
        }
    }

    /** A record that has been deleted has the version 0. */
    private long versionOf(Key key) throws SQLException {
        long sequence = sequenceOf(key);
        return sequence == 0
                ? 0
                : sql.first(
                                "SELECT iif(typeof(document) = 'null', 0, seq) FROM records WHERE seq = ? AND collection = ? AND key = ?",
                                row -> row.getLong(1),
                                sequence,
                                key.collection(),
                                key.key())
                        .orElseThrow(Records::missingRow);
    }

    private long sequenceOf(Key key) throws SQLException {
        Long inThisGroup = written.get(key);
        return inThisGroup != null ? inThisGroup : keys.sequenceOf(key, sql);
    }
}
