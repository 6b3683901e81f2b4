package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.UnknownBackendException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The arguments of a command that acts on several back ends. */
final class BackendNames {

    @Parameters(arity = "1..*", paramLabel = "BACKEND", description = "Names, as backends shows them.")
    private List<String> names = new ArrayList<>();

    /** Returns the names once all are known to be right, so that a slip in one changes none. */
    List<String> in(Storage storage) {
        List<String> known =
                storage.backends().stream().map(BackendStatus::name).toList();
        for (String name : names) {
            if (!known.contains(name)) {
                throw new UnknownBackendException(name, known);
            }
        }
        return names.stream().distinct().toList();
    }
}
