package io.fanstore.benchmarks;

import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;

/** Has several threads each do one thing after another, as fast as they can. */
final class Load {

    interface Operation {
        /** Gets a number that no earlier operation of this load had. */
        void run(long number) throws Exception;
    }

    record Outcome(long operations, double perSecond, double millisAt99, double longestMillis) {}

    private final AtomicLong numbers = new AtomicLong();

    long operations() {
        return numbers.get();
    }

    Outcome run(int threads, Duration duration, Operation operation) throws InterruptedException, ExecutionException {
        long start = System.nanoTime();
        Callable<Histogram> worker = () -> {
            var latencies = new Histogram(2);
            for (long now = System.nanoTime(); now - start < duration.toNanos() || latencies.getTotalCount() == 0; ) {
                long before = now;
                operation.run(numbers.getAndIncrement());
                now = System.nanoTime();
                latencies.recordValue(now - before);
            }
            return latencies;
        };
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            var all = new Histogram(2);
            for (Future<Histogram> latencies : pool.invokeAll(Collections.nCopies(threads, worker))) {
                all.add(latencies.get());
            }
            long count = all.getTotalCount();
            return new Outcome(
                    count,
                    count / Programs.secondsSince(start),
                    all.getValueAtPercentile(99) / 1e6,
                    all.getMaxValue() / 1e6);
        } finally {
            pool.shutdown();
        }
    }
}
