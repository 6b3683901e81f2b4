package io.fanstore.console;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The host bundle's service to the launcher. */
public interface Console {

    /**
     * Waits, for a bounded time, until the jars found in the deploy folder at the start have been tried. Returns why the
     * store can be neither read nor written, if that is so.
     */
    Optional<String> awaitReady() throws InterruptedException;

    /** Gives the back ends that are working a chance to catch up, before a short-lived host stops. */
    void settle(Duration timeout);

    /** Begins a conversation, within which the shell's variables last. */
    Session open(Caller caller);

    /**
     * The outcome of Tab.
     *
     * @param text what is now to stand before the cursor
     * @param choices what to list, if the word could go on in several ways
     */
    record Completed(String text, List<String> choices) {}

    /** One caller's commands, run one at a time. Interrupting the thread cancels the present one. */
    interface Session extends AutoCloseable {

        /** Runs a command whose words are already split, and returns its exit status. */
        int run(List<String> words);

        /** Runs a line of the shell, and returns its exit status. */
        int execute(String line);

        /** Returns what Tab does to a line, with the cursor at an index in it. */
        Completed complete(String line, int cursor);

        @Override
        void close();
    }
}
