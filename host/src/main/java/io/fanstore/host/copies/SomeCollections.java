package io.fanstore.host.copies;

import static java.util.stream.Collectors.toSet;

import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.CopyContent;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Hides some collections from a comparison, on the journal's side as well as the copy's. */
record SomeCollections(CopyContent whole, Predicate<String> isIncluded) implements CopyContent {
    @Override
    public List<String> keptCollections() {
        return whole.keptCollections();
    }

    @Override
    public boolean keeps(String collection) {
        return isIncluded.test(collection) && whole.keeps(collection);
    }

    @Override
    public Set<String> collections() throws IOException, InterruptedException {
        return whole.collections().stream().filter(isIncluded).collect(toSet());
    }

    @Override
    public Pager<Entry> entries(String collection) {
        return isIncluded.test(collection) ? whole.entries(collection) : new Pager<>(from -> List.of(), Entry::key, "");
    }
}
