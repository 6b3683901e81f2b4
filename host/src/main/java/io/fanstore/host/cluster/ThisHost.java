package io.fanstore.host.cluster;

import io.fanstore.host.home.Home;
import io.fanstore.host.home.StateFile;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Who this host is. Its id and its default name are made when first needed, and kept in {@code state/host.json}. */
public final class ThisHost {
    private record Identity(String id, String name) {}

    private final StateFile file;
    private final String version;
    private volatile String chosenName = "";
    private @Nullable Identity identity;

    public ThisHost(Home home, String version) {
        this.file = new StateFile(home.state().resolve("host.json"));
        this.version = version;
    }

    /** Takes the setting {@code name}, which is empty if it is not set. */
    public void rename(String name) {
        chosenName = name;
    }

    public String name() {
        String chosen = chosenName;
        return chosen.isEmpty() ? identity().name() : chosen;
    }

    String id() {
        return identity().id();
    }

    static String newId() {
        return UUID.randomUUID().toString();
    }

    /** Takes another id, and the default name that goes with it. Both are on disk when this returns. */
    synchronized void changeId(String id) {
        identity = create(id);
    }

    String version() {
        return version;
    }

    private synchronized Identity identity() {
        if (identity == null) {
            identity = file.read(fields -> new Identity(
                            StateFile.field(fields, "id", String.class), StateFile.field(fields, "name", String.class)))
                    .orElseGet(() -> create(newId()));
        }
        return identity;
    }

    private Identity create(String id) {
        var made = new Identity(id, "host-" + id.substring(0, 6));
        file.write(Map.of("id", made.id(), "name", made.name()));
        return made;
    }
}
