package io.fanstore.benchmarks;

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

    ProcessBuilder command(String... arguments) {
        var words = new ArrayList<>(List.of(script.toString(), "--home", home.toString()));
        words.addAll(List.of(arguments));
        return Programs.builder(words);
    }

    /** Imports a table, and returns the seconds until the command ends, which it does once the copies are in sync. */
    double load(Path table) throws IOException, InterruptedException {
        return time("import", Workload.COLLECTION, table.toString());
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
