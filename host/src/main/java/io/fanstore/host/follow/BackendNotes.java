package io.fanstore.host.follow;

import io.fanstore.host.home.Home;
import io.fanstore.host.home.StateFile;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The file {@code state/backends.json}: what the home must still know of its back ends when the journal is lost. */
final class BackendNotes {
    /**
     * What is kept of one back end.
     *
     * @param type its type when it was last seen
     * @param used whether it is to receive writes
     * @param outsideFolder where its copy is, if that is outside the home; empty text if it is not; null if not known
     * @param refused how many records it has refused, and so lacks
     */
    record Note(String type, boolean used, @Nullable String outsideFolder, long refused) {}

    private final Optional<StateFile> file;
    private Map<String, Note> saved = Map.of();

    private BackendNotes(Optional<StateFile> file) {
        this.file = file;
    }

    static BackendNotes of(Home home) {
        return new BackendNotes(Optional.of(new StateFile(home.state().resolve("backends.json"))));
    }

    /** For a shared copy, of which no one home keeps notes. */
    static BackendNotes unsaved() {
        return new BackendNotes(Optional.empty());
    }

    Map<String, Note> load() {
        saved = file.flatMap(present -> present.read(BackendNotes::parse)).orElse(Map.of());
        return saved;
    }

    /** Returns once the notes are on disk. */
    void save(Map<String, Note> notes) {
        if (!notes.equals(saved)) {
            var backends = new TreeMap<String, Object>();
            notes.forEach((name, note) -> backends.put(name, fields(note)));
            file.ifPresent(present -> present.write(Map.of("backends", backends)));
            saved = Map.copyOf(notes);
        }
    }

    private static Map<String, @Nullable Object> fields(Note note) {
        var fields = new TreeMap<String, @Nullable Object>();
        fields.put("type", note.type());
        fields.put("used", note.used());
        fields.put("outside-folder", note.outsideFolder());
        fields.put("refused", note.refused());
        return fields;
    }

    private static Map<String, Note> parse(Map<?, ?> content) {
        var notes = new HashMap<String, Note>();
        Map<?, ?> backends = StateFile.field(content, "backends", Map.class);
        for (Object name : backends.keySet()) {
            Map<?, ?> fields = StateFile.field(backends, name.toString(), Map.class);
            notes.put(
                    name.toString(),
                    new Note(
                            StateFile.field(fields, "type", String.class),
                            StateFile.field(fields, "used", Boolean.class),
                            fields.get("outside-folder") instanceof String folder ? folder : null,
                            StateFile.field(fields, "refused", Long.class)));
        }
        return notes;
    }
}
