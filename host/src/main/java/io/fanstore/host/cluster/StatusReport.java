package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.host.home.StateFile;
import io.fanstore.host.journal.Gaps;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A back end's status as one host has written it down for the others.
 *
 * @param head the journal's head at that time, or an earlier one
 */
record StatusReport(BackendStatus status, long head) {
    static StatusReport parse(Map<?, ?> fields) {
        return new StatusReport(
                new BackendStatus(
                        StateFile.field(fields, "name", String.class),
                        StateFile.field(fields, "type", String.class),
                        BackendStatus.State.valueOf(StateFile.field(fields, "state", String.class)),
                        StateFile.field(fields, "lag", Long.class),
                        StateFile.field(fields, "reason", String.class),
                        texts(fields, "tags")),
                StateFile.field(fields, "head", Long.class));
    }

    static List<String> texts(Map<?, ?> fields, String name) {
        List<?> items = StateFile.field(fields, name, List.class);
        return items.stream().map(String::valueOf).toList();
    }

    static BackendStatus with(BackendStatus status, BackendStatus.State state, String reason) {
        return new BackendStatus(status.name(), status.type(), state, status.lag(), reason, status.tags());
    }

    Map<String, Object> fields() {
        return new TreeMap<>(Map.of(
                "name",
                status.name(),
                "type",
                status.type(),
                "state",
                status.state().name(),
                "lag",
                status.lag(),
                "reason",
                status.reason(),
                "tags",
                status.tags(),
                "head",
                head));
    }

    /** Returns what the report says of the present. A copy is not known to have the changes that were made since. */
    BackendStatus at(long presentHead, Gaps gaps) {
        boolean fellBehind = status.state() == BackendStatus.State.IN_SYNC && presentHead > head;
        return new BackendStatus(
                status.name(),
                status.type(),
                fellBehind ? BackendStatus.State.CATCHING_UP : status.state(),
                status.lag() + gaps.changesBetween(head, presentHead),
                status.reason(),
                status.tags());
    }
}
