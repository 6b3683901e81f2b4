package io.fanstore.transfer;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Passes on each notice once, however many rows or passes over the file give cause for it. */
final class Notices implements Consumer<String> {
    private final RecordSink sink;
    private final Set<String> subjects = new HashSet<>();

    Notices(RecordSink sink) {
        this.sink = sink;
    }

    @Override
    public void accept(String message) {
        once(message, message);
    }

    /** Passes on only the first message about a subject. */
    void once(String subject, String message) {
        if (subjects.add(subject)) {
            sink.notice(message);
        }
    }
}
