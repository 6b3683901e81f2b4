package io.fanstore.host.journal;

import io.fanstore.api.Position;
import java.util.List;

/**
 * What is remembered of a back end, present or not.
 *
 * @param name its name
 * @param type its type when it was last seen
 * @param tags its tags when it was last seen
 * @param used whether it is to receive writes
 * @param position how far its copy is known to have come; what the copy itself reports may be newer
 * @param mismatch how its copy is known to differ from the journal, and what to do; or empty
 */
public record KnownBackend(
        String name, String type, List<String> tags, boolean used, Position position, String mismatch) {

    public KnownBackend seenAs(String type, List<String> tags) {
        return new KnownBackend(name, type, tags, used, position, mismatch);
    }

    public KnownBackend withUsed(boolean used) {
        return new KnownBackend(name, type, tags, used, position, mismatch);
    }

    public KnownBackend withPosition(Position position) {
        return new KnownBackend(name, type, tags, used, position, mismatch);
    }

    public KnownBackend withMismatch(String mismatch) {
        return new KnownBackend(name, type, tags, used, position, mismatch);
    }
}
