package io.fanstore.http;

import io.fanstore.api.admin.Backups;
import io.fanstore.http.Route.Trait;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.Semaphore;

/** The download of a backup. */
final class BackupRoutes {
    /** Each takes some megabytes of memory, and room on disk for the whole store. */
    private static final int MOST_AT_ONCE = 2;

    private final Backups backups;
    private final Semaphore running = new Semaphore(MOST_AT_ONCE);

    BackupRoutes(Backups backups) {
        this.backups = backups;
    }

    List<Route> routes() {
        return List.of(Route.of("GET", "/v1/backup", call -> download(), Trait.SLOW));
    }

    private Reply download() {
        return Reply.streamed("application/gzip", this::write)
                .header("Content-Disposition", "attachment; filename=\"fanstore-backup.jsonl.gz\"");
    }

    private void write(OutputStream out) throws IOException {
        if (!running.tryAcquire()) {
            throw Problem.busy(MOST_AT_ONCE + " backups are under way");
        }
        try {
            backups.write(out, count -> {});
        } finally {
            running.release();
        }
    }
}
