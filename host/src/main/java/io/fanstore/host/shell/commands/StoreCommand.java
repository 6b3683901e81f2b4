package io.fanstore.host.shell.commands;

import io.fanstore.api.StorageException;
import java.io.IOException;

/**
 * One command, defined once for the command line and the shell. Its picocli annotations give its name, arguments and
 * help, and an instance serves one run.
 */
public interface StoreCommand {

    int DONE = 0;
    int REFUSED = 1;
    int WRONG_USAGE = 2;

    /**
     * Does the work, and returns the exit status.
     *
     * @throws StorageException to print its message and exit with {@link #REFUSED}, as any IOException does too
     * @throws UsageException to print its message and the usage line, and exit with {@link #WRONG_USAGE}
     */
    int run(Terminal terminal) throws IOException, InterruptedException;
}
