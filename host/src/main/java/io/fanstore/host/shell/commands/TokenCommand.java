package io.fanstore.host.shell.commands;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.NamedToken;
import io.fanstore.api.admin.Tokens;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "token", description = "Adds, lists and removes named tokens for the HTTP API.")
final class TokenCommand implements StoreCommand {
    enum Action {
        ADD,
        LIST,
        REMOVE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final Tokens tokens;

    @Parameters(index = "0", paramLabel = "add|list|remove", description = "What to do. add prints the token, once.")
    private Action action = Action.LIST;

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "The token to add or remove.")
    private @Nullable String name;

    @Option(names = "--read-only", description = "With add: the token can change nothing.")
    private boolean readOnly;

    @Option(names = "--collections", paramLabel = "A,B", description = "With add: the token can use only these.")
    private List<String> collections = new ArrayList<>();

    @Option(names = "--json", description = "With list: print an array of {name, readOnly, collections, created}.")
    private boolean json;

    TokenCommand(Tokens tokens) {
        this.tokens = tokens;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (action != Action.ADD && (readOnly || !collections.isEmpty())) {
            throw new UsageException("--read-only and --collections go with add");
        }
        if (action != Action.LIST && json) {
            throw new UsageException("--json goes with list");
        }
        switch (action) {
            case ADD -> add(terminal);
            case LIST -> list(terminal);
            case REMOVE -> remove(terminal);
        }
        return DONE;
    }

    private void add(Terminal terminal) throws IOException {
        terminal.println(tokens.add(requiredName(), readOnly, chosenCollections()));
        terminal.say("keep this token now: only its hash is stored, so it cannot be shown again");
    }

    /** An empty name is refused: a script's unset variable must not make a token for all collections. */
    private Optional<List<String>> chosenCollections() {
        List<String> names = collections.stream()
                .flatMap(option -> Arrays.stream(option.split(",", -1)))
                .map(String::strip)
                .toList();
        if (names.contains("")) {
            throw new UsageException("--collections has an empty name: give names with commas between, as in A,B");
        }
        return names.isEmpty() ? Optional.empty() : Optional.of(names);
    }

    private void list(Terminal terminal) throws IOException {
        if (name != null) {
            throw new UsageException("list takes no name");
        }
        if (json) {
            terminal.println(JsonOutput.array(tokens.list().stream()
                    .map(token -> JsonOutput.object(
                            "name", token.name(),
                            "readOnly", token.readOnly(),
                            "collections", token.collections().orElse(null),
                            "created", token.created().toString()))));
            return;
        }
        var table = new Table("NAME", "ACCESS", "COLLECTIONS", "CREATED");
        for (NamedToken token : tokens.list()) {
            table.add(
                    token.name(),
                    token.readOnly() ? "read-only" : "read-write",
                    token.collections().map(names -> String.join(",", names)).orElse("*"),
                    token.created());
        }
        table.print(terminal);
    }

    private void remove(Terminal terminal) throws IOException {
        if (!tokens.remove(requiredName())) {
            throw new StorageException("there is no token of that name: token list shows those that there are");
        }
        terminal.println("removed the token " + name + " from this host");
    }

    private String requiredName() {
        if (name == null) {
            throw new UsageException(action + " needs the token's name");
        }
        return name;
    }
}
