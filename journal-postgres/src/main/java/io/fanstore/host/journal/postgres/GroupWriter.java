package io.fanstore.host.journal.postgres;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.GroupCommit;
import io.fanstore.host.journal.Positions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.UUID;

/** Sends each group of writes as one call of the function {@code write}. {@link GroupCommit} has it send one at a time. */
final class GroupWriter {
    private static final String WRITE = "SELECT {s}.write(?, ?, ?, ?, ?, ?, ?, ?::text[], ?::text[], ?::bytea[],"
            + " ?::integer[], ?::bigint[], ?::bigint[], ?::integer[])";

    /** A group with more steps than this, or more than a page's bytes, has no time limit while the server is well. */
    private static final int LARGE = 5_000;

    private final Database database;
    private final String id = UUID.randomUUID().toString();
    private long groups;

    /** The database may have been put back while this host was not there to see it, so its first change begins an epoch. */
    private boolean hasWritten;

    GroupWriter(Database database) {
        this.database = database;
    }

    /** Accepts or refuses each write, and returns the numbers that the group has used. {@code schema.sql} explains the answer. */
    Commit send(List<GroupCommit.Write> group, Head head) {
        String[] answer = call(group, head).split(" ", -1);
        long before = Long.parseLong(answer[3]);
        long last = before;
        int stepsBefore = 0;
        int nextFailure = 4;
        for (GroupCommit.Write write : group) {
            List<Batch.Step> steps = write.steps();
            int failedStep = nextFailure < answer.length
                    ? Integer.parseInt(answer[nextFailure]) - stepsBefore
                    : Integer.MAX_VALUE;
            if (failedStep <= steps.size()) {
                Batch.Step step = steps.get(failedStep - 1);
                write.refuse(new ConditionFailedException(
                        step.change().id(), step.condition(), Long.parseLong(answer[nextFailure + 1])));
                nextFailure += 2;
            } else {
                write.accept(new Commit(last + 1, last + steps.size()));
                last += steps.size();
            }
            stepsBefore += steps.size();
        }
        hasWritten |= last > before;
        head.wrote(Long.parseLong(answer[2]), answer[0], Long.parseLong(answer[1]));
        return new Commit(before + 1, last);
    }

    private String call(List<GroupCommit.Write> group, Head head) {
        var changes = new ArrayList<Change>();
        var ends = new int[group.size()];
        boolean hasConditions = false;
        long bytes = 0;
        for (int i = 0; i < group.size(); i++) {
            for (Batch.Step step : group.get(i).steps()) {
                changes.add(step.change());
                hasConditions |= !step.condition().equals(Condition.NONE);
                bytes +=
                        step.change() instanceof Change.Put put ? put.document().size() : 0;
            }
            ends[i] = changes.size();
        }
        boolean isLarge = changes.size() > LARGE || bytes > Rows.PAGE_BYTES;
        var columns = new Rows.Columns(changes);
        Conditions conditions = hasConditions ? new Conditions(group, changes.size()) : null;
        Position seen = head.lastSeen();
        return database.callDirectly(
                isLarge ? Database.Use.LARGE_WRITE : Database.Use.WRITE,
                WRITE,
                head.store(),
                id,
                ++groups,
                !hasWritten,
                isLarge,
                seen.sequence(),
                Positions.epochOf(seen),
                columns.collections,
                columns.keys,
                columns.documents,
                ends,
                conditions == null ? null : conditions.lowest,
                conditions == null ? null : conditions.highest,
                conditions == null ? null : conditions.earlier);
    }

    /** The conditions of a group's steps, as the function takes them. */
    private static final class Conditions {
        final long[] lowest;
        final long[] highest;
        final int[] earlier;

        Conditions(List<GroupCommit.Write> group, int steps) {
            lowest = new long[steps];
            highest = new long[steps];
            earlier = new int[steps];
            int i = 0;
            for (GroupCommit.Write write : group) {
                var latestSteps = new HashMap<RecordId, Integer>();
                for (Batch.Step step : write.steps()) {
                    Condition condition = step.condition();
                    lowest[i] = condition.exactVersion().orElse(condition.holdsFor(0) ? 0 : 1);
                    highest[i] = condition.exactVersion().orElse(Long.MAX_VALUE);
                    earlier[i] =
                            requireNonNullElse(latestSteps.put(step.change().id(), i + 1), 0);
                    i++;
                }
            }
        }
    }
}
