package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.host.follow.AttachedCopy;
import io.fanstore.host.follow.Backend;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.home.StateFile;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.postgres.CopyTable;
import java.util.List;
import java.util.Map;

/**
 * What the holder of a shared copy tells the other hosts, and the next holder.
 *
 * @param position see {@link KnownBackend}, as for {@code mismatch}; the rest are as {@link FollowedCopy} has them
 */
record CopyReport(
        StatusReport status,
        Position position,
        String mismatch,
        List<String> collections,
        boolean isWorking,
        long reached,
        long refused,
        long failures,
        CopyWrites writes) {

    /** The report of a copy that no host has followed as a shared one yet. */
    static CopyReport first(Backend backend, KnownBackend known) {
        long reached = known.position().sequence();
        var status = new BackendStatus(
                backend.name(), backend.type(), BackendStatus.State.CATCHING_UP, 0, "", backend.tags());
        return new CopyReport(
                new StatusReport(status, reached),
                known.position(),
                known.mismatch(),
                backend.collections(),
                true,
                reached,
                0,
                0,
                CopyWrites.NONE);
    }

    static CopyReport of(AttachedCopy copy, long head) {
        KnownBackend known = copy.known();
        return new CopyReport(
                new StatusReport(copy.statusAt(head), head),
                known.position(),
                known.mismatch(),
                copy.keptCollections(),
                copy.isWorking(),
                copy.reached(),
                copy.refused(),
                copy.failures(),
                copy.writes());
    }

    static CopyReport of(CopyTable.Copy row) {
        Map<?, ?> fields = Document.parse(row.report()).toMap();
        return new CopyReport(
                StatusReport.parse(fields),
                Position.parse(StateFile.field(fields, "position", String.class)),
                StateFile.field(fields, "mismatch", String.class),
                StatusReport.texts(fields, "collections"),
                StateFile.field(fields, "working", Boolean.class),
                StateFile.field(fields, "reached", Long.class),
                StateFile.field(fields, "refused", Long.class),
                StateFile.field(fields, "failures", Long.class),
                writesIn(fields));
    }

    /** The report of a host that runs an earlier version has no writes. */
    private static CopyWrites writesIn(Map<?, ?> fields) {
        return fields.containsKey("written")
                ? new CopyWrites(
                        StateFile.field(fields, "written", Long.class),
                        StateFile.field(fields, "writeRate", Long.class),
                        StateFile.field(fields, "resting", Boolean.class))
                : CopyWrites.NONE;
    }

    String toJson() {
        Map<String, Object> fields = status.fields();
        fields.putAll(Map.of(
                "position",
                position.toString(),
                "mismatch",
                mismatch,
                "collections",
                collections,
                "working",
                isWorking,
                "reached",
                reached,
                "refused",
                refused,
                "failures",
                failures));
        fields.putAll(
                Map.of("written", writes.bytes(), "writeRate", writes.bytesPerSecond(), "resting", writes.resting()));
        return Document.of(fields).toJson();
    }
}
