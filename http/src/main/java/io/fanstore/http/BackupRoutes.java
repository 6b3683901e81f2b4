package io.fanstore.http;

import io.fanstore.api.admin.Backups;
import io.fanstore.http.Route.Trait;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.Semaphore;

/** The download of a backup. */
final class BackupRoutes {
    /** Each takes some megabytes of memory, and room on disk for the whole store. */
    private static final int MOST_AT_ONCE = 2;

    private static final int CHECKED_BYTES = 1 << 16;

    private final Backups backups;
    private final Semaphore running = new Semaphore(MOST_AT_ONCE);

    BackupRoutes(Backups backups) {
        this.backups = backups;
    }

    List<Route> routes() {
        return List.of(Route.of("GET", "/v1/backup", this::download, Trait.SLOW).allowing(Access.READ_STORE));
    }

    private Reply download(Call call) {
        return Reply.streamed("application/gzip", out -> write(untilRevoked(out, call)))
                .header("Content-Disposition", "attachment; filename=\"fanstore-backup.jsonl.gz\"");
    }

    /** A download may take hours, so the token is checked again for each piece of it. */
    private static OutputStream untilRevoked(OutputStream target, Call call) {
        var checked = new FilterOutputStream(target) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                call.requireNotRevoked();
                target.write(bytes, offset, length);
            }
        };
        return new BufferedOutputStream(checked, CHECKED_BYTES);
    }

    private void write(OutputStream out) throws IOException {
        if (!running.tryAcquire()) {
            throw Problem.busy(MOST_AT_ONCE + " backups are under way");
        }
        try {
            backups.write(out, count -> {});
            out.flush();
        } finally {
            running.release();
        }
    }
}
