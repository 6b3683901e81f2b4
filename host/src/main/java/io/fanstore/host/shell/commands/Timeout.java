package io.fanstore.host.shell.commands;

import java.time.Duration;
import picocli.CommandLine.Option;

/** The option that bounds a wait for the back ends. */
final class Timeout {
    /** How long a command that has no such option gives a copy to catch up. */
    static final Duration MOMENT = Duration.ofSeconds(2);

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait; 30 unless given.")
    private double seconds = 30;

    Duration duration() {
        if (seconds < 0 || Double.isNaN(seconds)) {
            throw new UsageException("--timeout is a number of seconds, 0 or more");
        }
        return Duration.ofNanos((long) (seconds * 1e9));
    }
}
