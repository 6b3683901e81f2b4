package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The built distribution on one home, run as users run it.
 *
 * @param script its {@code bin/fanstore}
 * @param home its home folder
 */
record Installation(Path script, Path home) {

    /** The heap of everything that handles a whole store, peers too. */
    static final String HEAP = "-Xmx256m";

    /**
     * The seconds from the start of an import.
     *
     * @param committed until it printed its result, which is when a client of a running host would end
     * @param copied until the copies were in sync and it had ended
     */
    record Load(double committed, double copied) {}

    ProcessBuilder command(String... arguments) {
        var words = new ArrayList<>(List.of(script.toString(), "--home", home.toString()));
        words.addAll(List.of(arguments));
        return Programs.builder(words);
    }

    /** Imports a table. The command is also the host, and ends once the copies are in sync. */
    Load load(Path table) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Process process = limited(command("import", Workload.COLLECTION, table.toString()))
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .start();
        try (BufferedReader output = process.inputReader(UTF_8)) {
            String result = output.readLine();
            double committed = Programs.secondsSince(start);
            if (process.waitFor() != 0 || result == null) {
                throw new IOException("the import of " + table + " ended with status " + process.exitValue());
            }
            return new Load(committed, Programs.secondsSince(start));
        }
    }

    /** Runs a command that must succeed, in the limited heap, and returns the seconds that it took. */
    double time(String... arguments) throws IOException, InterruptedException {
        return Programs.time(limited(command(arguments)));
    }

    /** Opens a shell, which is also the host. */
    Shell shell() throws IOException {
        return new Shell(limited(command()));
    }

    private static ProcessBuilder limited(ProcessBuilder command) {
        command.environment().put("JAVA_OPTS", HEAP);
        return command;
    }
}
