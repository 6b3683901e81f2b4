package io.fanstore.benchmarks;

import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Prints each figure as soon as it is known: the median of its rounds, then the lowest and the highest. */
final class Report {

    /** What a ratio should be. */
    record Target(double bound, boolean isCeiling) {

        static Target atLeast(double bound) {
            return new Target(bound, false);
        }

        static Target atMost(double bound) {
            return new Target(bound, true);
        }

        String judge(double ratio) {
            boolean met = isCeiling ? ratio <= bound : ratio >= bound;
            return (isCeiling ? "≤ " : "≥ ") + number(bound) + (met ? "" : ", **missed**");
        }
    }

    private final PrintStream out;

    Report(PrintStream out) {
        this.out = out;
        row("Measure", "Fanstore", "Peer", "Ratio", "Target");
        out.println("|---|---|---|---|---|");
    }

    void compare(String measure, Samples own, String peerName, Samples peer, Target target) {
        Samples ratio = own.over(peer);
        row(measure, spread(own), peerName + ": " + spread(peer), spread(ratio), target.judge(ratio.median()));
    }

    void figure(String measure, Samples own) {
        row(measure, spread(own), "", "", "");
    }

    void figure(String measure, Samples own, Target target) {
        row(measure, spread(own), "", "", target.judge(own.median()));
    }

    private void row(String... cells) {
        out.println("| " + String.join(" | ", cells) + " |");
    }

    private static String spread(Samples samples) {
        return number(samples.median()) + " (" + number(samples.lowest()) + "–" + number(samples.highest()) + ")";
    }

    static String number(double value) {
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros();
        return value < 1000 ? rounded.toPlainString() : String.format(Locale.ROOT, "%,d", rounded.longValue());
    }
}
