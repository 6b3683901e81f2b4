package io.fanstore.http;

import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.DropSummary;
import io.fanstore.api.admin.Drops;
import io.fanstore.http.Route.Trait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Deletes a collection, or those of its records whose keys have a prefix. */
record DropRoutes(Storage storage, Drops drops) {
    List<Route> routes() {
        return List.of(Route.of("DELETE", "/v1/collections/{collection}", this::drop, Trait.SLOW)
                .taking("prefix", "wait")
                .allowing(Access.WRITE_COLLECTION));
    }

    private Reply drop(Call call) {
        String collection = RecordId.checkCollection(call.required("collection"));
        Optional<Duration> wait = call.waitTime();
        Optional<String> prefix = call.optional("prefix");
        // A script's unset variable must not turn the deletion of some records into that of all.
        if (prefix.filter(String::isEmpty).isPresent()) {
            throw new Problem(400, "prefix is empty: leave it out to delete the whole collection");
        }
        new Preconditions(call.headers()).requireNone("a collection has no version");
        DropSummary dropped = drops.drop(collection, prefix.orElse(""))
                .orElseThrow(() -> new Problem(
                        404,
                        prefix.map(text -> "no key in " + collection + " begins with " + text)
                                .orElse("there is no collection " + collection)));
        var result = Json.object("deleted", dropped.records(), "aside", dropped.aside());
        call.awaitBackends(storage, dropped.commit(), wait, result);
        return Reply.json(result);
    }
}
