package io.fanstore.api.admin;

import io.fanstore.api.Commit;
import java.nio.file.Path;
import java.util.List;

/**
 * What a drop did.
 *
 * @param commit the write that deleted the records
 * @param records how many there were
 * @param aside the files that keep them, relative to the home folder; importing these in order puts them back
 * @since 1.1
 */
public record DropSummary(Commit commit, long records, List<Path> aside) {
    /** Copies the list. */
    public DropSummary {
        aside = List.copyOf(aside);
    }
}
