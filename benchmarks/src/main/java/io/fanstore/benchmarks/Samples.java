package io.fanstore.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One figure for each round. Those of the warm-up rounds, which have negative numbers, are dropped. */
final class Samples {

    private final List<Double> values = new ArrayList<>();

    /** Returns the samples of a measure that has one round. */
    static Samples of(double value) {
        var samples = new Samples();
        samples.add(0, value);
        return samples;
    }

    void add(int round, double value) {
        if (round >= 0) {
            values.add(value);
        }
    }

    /** Divides round by round, so that whatever slowed both sides of a round cancels out. */
    Samples over(Samples other) {
        var ratios = new Samples();
        for (int round = 0; round < values.size(); round++) {
            ratios.add(round, values.get(round) / other.values.get(round));
        }
        return ratios;
    }

    double median() {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    double lowest() {
        return Collections.min(values);
    }

    double highest() {
        return Collections.max(values);
    }
}
