package io.fanstore.e2e;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import java.util.Map;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/**
 * A bundle that writes numbered batches from several threads until it is killed, and prints each number once its write has
 * returned. What the store must hold follows from the last number alone.
 */
public final class CrashLoad implements BundleActivator {

    static final int WRITERS = 4;
    static final int SLOTS = 1500;

    @Override
    public void start(BundleContext context) {
        Storage storage = context.getService(context.getServiceReference(Storage.class));
        for (int i = 0; i < WRITERS; i++) {
            int writer = i;
            new Thread(() -> {
                        for (long n = last(storage, writer) + 1; ; n++) {
                            storage.write(batch(writer, n));
                            System.out.print("wrote " + writer + " " + n + "\n");
                        }
                    })
                    .start();
        }
    }

    @Override
    public void stop(BundleContext context) {}

    static long last(Storage storage, int writer) {
        return storage.get("counters", "" + writer)
                .map(counter -> (Long) counter.document().toMap().get("n"))
                .orElse(0L);
    }

    /** Overwrites one record in a ring of them, and deletes the one opposite. */
    static Batch batch(int writer, long n) {
        return new Batch()
                .put("ring", n % SLOTS + "-" + writer, Document.of(Map.of("text", (n + " ").repeat(100))))
                .put("counters", "" + writer, Document.of(Map.of("n", n)))
                .delete("ring", (n + SLOTS / 2) % SLOTS + "-" + writer);
    }
}
