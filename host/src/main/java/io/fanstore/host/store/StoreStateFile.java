package io.fanstore.host.store;

import io.fanstore.api.Position;
import io.fanstore.host.home.Home;
import io.fanstore.host.home.StateFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The file {@code state/store.json}, which holds the {@link StoreState}. A new store has none. */
final class StoreStateFile {
    private final Path path;
    private final StateFile file;
    private StoreState saved = new StoreState.New();

    StoreStateFile(Home home) {
        this.path = home.state().resolve("store.json");
        this.file = new StateFile(path);
    }

    Path path() {
        return path;
    }

    StoreState load() {
        saved = file.read(StoreStateFile::parse).orElse(new StoreState.New());
        return saved;
    }

    /** Returns once the state is on disk. */
    void save(StoreState state) {
        if (!state.equals(saved)) {
            file.write(fields(state));
            saved = state;
        }
    }

    private static Map<String, Object> fields(StoreState state) {
        var fields = new HashMap<String, Object>();
        fields.put("last-write", state.lastWrite().position().toString());
        fields.put("exact", state.lastWrite().isExact());
        if (state instanceof StoreState.Rebuilding rebuilding) {
            fields.put("state", "rebuilding");
            fields.put("source", rebuilding.source());
            fields.put("replacement", rebuilding.replacement().toString());
        } else {
            fields.put(
                    "state",
                    state instanceof StoreState.Open ? "open" : state instanceof StoreState.Lost ? "lost" : "new");
        }
        return fields;
    }

    private static StoreState parse(Map<?, ?> fields) {
        var lastWrite = new StoreState.LastWrite(
                Position.parse(StateFile.field(fields, "last-write", String.class)),
                StateFile.field(fields, "exact", Boolean.class));
        String state = StateFile.field(fields, "state", String.class);
        return switch (state) {
            case "new" -> new StoreState.New();
            case "open" -> new StoreState.Open(lastWrite);
            case "lost" -> new StoreState.Lost(lastWrite);
            case "rebuilding" ->
                new StoreState.Rebuilding(
                        lastWrite,
                        StateFile.field(fields, "source", String.class),
                        Position.parse(StateFile.field(fields, "replacement", String.class)));
            default -> throw new IllegalArgumentException("there is no state " + state);
        };
    }
}
