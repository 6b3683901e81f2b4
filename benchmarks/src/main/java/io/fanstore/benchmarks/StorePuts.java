package io.fanstore.benchmarks;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;

/** Rounds of puts into Fanstore, with what they cost its copies. */
final class StorePuts {

    private static final Duration PATIENCE = Duration.ofMinutes(5);
    private static final long SAMPLE_MILLIS = 50;

    private final Storage storage;
    private final int writers;
    private final long firstNumber;
    private final Load load = new Load();
    private final Samples perSecond = new Samples();
    private final Samples millisAt99 = new Samples();
    private final Samples longest = new Samples();
    private final Samples lag = new Samples();
    private final Samples drain = new Samples();
    private final Samples amplification = new Samples();

    StorePuts(Storage storage, int writers, long firstNumber) {
        this.storage = storage;
        this.writers = writers;
        this.firstNumber = firstNumber;
    }

    void measure(int round, Duration duration) throws Exception {
        long writtenBefore = Usage.of(ProcessHandle.current()).bytesWritten();
        var greatestLag = new LongAccumulator(Math::max, 0);
        var stored = new LongAdder();
        ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();
        Future<?> sampling = sampler.scheduleAtFixedRate(
                () -> storage.backends().forEach(backend -> greatestLag.accumulate(backend.lag())),
                0,
                SAMPLE_MILLIS,
                MILLISECONDS);
        Load.Outcome outcome;
        try {
            outcome = load.run(writers, duration, n -> stored.add(put(firstNumber + n)));
            if (sampling.isDone()) {
                sampling.get();
            }
        } finally {
            sampler.shutdown();
        }
        long end = System.nanoTime();
        storage.sync(PATIENCE);
        drain.add(round, Programs.secondsSince(end));
        perSecond.add(round, outcome.perSecond());
        millisAt99.add(round, outcome.millisAt99());
        longest.add(round, outcome.longestMillis());
        lag.add(round, greatestLag.doubleValue() / outcome.perSecond());
        long written = Usage.of(ProcessHandle.current()).bytesWritten() - writtenBefore;
        amplification.add(round, written / stored.doubleValue());
    }

    Samples perSecond() {
        return perSecond;
    }

    void reportDetails(Report report) {
        report.figure("… 99th percentile, ms", millisAt99);
        report.figure("… longest put, ms", longest);
        report.figure("… the copies' greatest lag, in seconds of writes", lag);
        report.figure("… seconds for the copies to drain", drain);
        report.figure("… bytes written per byte stored, journal and both copies", amplification);
    }

    private int put(long number) {
        var document = Document.parse(Workload.json(number));
        storage.put(Workload.COLLECTION, Workload.key(number), document);
        return document.size();
    }
}
