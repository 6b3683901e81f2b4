package io.fanstore.example.program;

import io.fanstore.api.Filter;
import io.fanstore.api.Query;
import io.fanstore.api.Storage;
import io.fanstore.api.TypedCollection;
import io.fanstore.api.TypedRecord;
import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A small issue tracker. */
public final class Tracker {
    enum State {
        OPEN,
        CLOSED
    }

    record User(String name, String email) {}

    record Issue(String title, String assignee, State state, Instant opened) {}

    private final TypedCollection<User> users;
    private final TypedCollection<Issue> issues;

    Tracker(Storage storage) {
        users = storage.collection("users", User.class);
        issues = storage.collection("issues", Issue.class);
    }

    Optional<TypedRecord<User>> userByEmail(String email) {
        return users.find(Query.where(Filter.eq("email", email))).findFirst();
    }

    /** Returns the new issue's key. */
    String open(String title, String assignee) {
        return issues.insert(new Issue(title, assignee, State.OPEN, Instant.now()));
    }

    /** New keys rise, so the reverse of their order is the newest first. */
    List<TypedRecord<Issue>> openIssuesOf(String assignee) {
        return issues.find(Query.where(Filter.eq("assignee", assignee), Filter.eq("state", State.OPEN))
                        .reversed())
                .toList();
    }

    void close(String key) {
        issues.update(key, issue -> new Issue(issue.title(), issue.assignee(), State.CLOSED, issue.opened()));
    }

    public static void main(String[] arguments) throws IOException {
        try (var host = Fanstore.start(Path.of(arguments.length > 0 ? arguments[0] : "store"))) {
            var tracker = new Tracker(host.storage());
            String ada = tracker.userByEmail("ada@example.org")
                    .map(TypedRecord::key)
                    .orElseGet(() -> tracker.users.insert(new User("Ada", "ada@example.org")));
            tracker.open("Oil the engine", ada);
            String done = tracker.open("Write the notes", ada);
            tracker.open("Punch the cards", ada);
            tracker.close(done);
            tracker.openIssuesOf(ada)
                    .forEach(issue -> System.out.println(issue.value().title()));
        }
    }
}
