package io.fanstore.host.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Filter;
import io.fanstore.api.InvalidQueryException;
import io.fanstore.api.Query;
import io.fanstore.api.QueryPage;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Answers the queries of {@link Storage}, whose methods of the same names give the contract. Any thread may call it. */
public final class Finder {
    private static final int DEFAULT_PAGE = 1_000;
    private static final int PAGE_BYTES = 16 << 20;
    private static final Pattern NUMBER = Pattern.compile("[-+]?[0-9]++(\\.[0-9]++)?([eE][-+]?[0-9]++)?");

    private final RecordReader reader;
    private final Indexes indexes;
    private final Path scratch;

    /** {@code checkOpen} throws unless the journal holds the store. */
    public Finder(Journal journal, Runnable checkOpen, Indexes indexes, Home home) {
        this.indexes = indexes;
        this.reader = new RecordReader(journal, checkOpen);
        this.scratch = home.cache();
    }

    public Stream<StoredRecord> scanReverse(String collection, String prefix, String beforeKey) {
        check(collection);
        KeyRange keys = KeyRange.withPrefix(prefix);
        return reader
                .scan(collection, beforeKey.isEmpty() ? keys : keys.past(beforeKey, true), true, document -> true)
                .stream();
    }

    public Stream<StoredRecord> find(String collection, Query query) {
        Search search = search(collection, query, query.limit().orElse(Long.MAX_VALUE));
        return search.stream().map(Search.Hit::record).onClose(search::close);
    }

    public QueryPage findPage(String collection, Query query) {
        long size = query.limit().orElse(DEFAULT_PAGE);
        if (size == 0) {
            throw new InvalidQueryException("the limit of a page is at least 1");
        }
        // One record more tells whether there is a next page.
        try (Search search = search(collection, query, size + 1)) {
            var records = new ArrayList<StoredRecord>();
            long bytes = 0;
            Place last = null;
            for (Search.Hit hit = search.next(); hit != null; hit = search.next()) {
                if (last != null && (records.size() == size || bytes >= PAGE_BYTES)) {
                    return new QueryPage(records, Optional.of(Cursors.write(last, collection, query)));
                }
                records.add(hit.record());
                bytes += hit.record().document().size();
                last = hit.place();
            }
            return new QueryPage(records, Optional.empty());
        }
    }

    public long count(String collection, Query query) {
        // The order makes no difference to the count, unless a cursor says where in it to begin.
        Query simplest = query.cursor().isPresent()
                ? query
                : Query.where(query.filters()).keyPrefix(query.keyPrefix());
        try (Search search = search(collection, simplest, query.limit().orElse(Long.MAX_VALUE))) {
            return search.stream().count();
        }
    }

    public List<String> warnings(String collection, Query query) {
        check(collection);
        Stream<String> numbersAsText = query.filters().stream()
                .filter(filter -> new FieldTest(filter).needsNumber())
                .map(Filter::field)
                .distinct()
                .filter(field -> hasNumbersOnlyAsText(collection, new Field(field)))
                .map(field -> ("%s holds text that spells numbers, and no numbers, so a numeric filter matches nothing:"
                                + " store it as a number, as in %1$s:=42 or with import --typed, or match the text, as in %1$s=42")
                        .formatted(field));
        return Stream.concat(query.filters().stream().flatMap(FilterSlips::in), numbersAsText)
                .toList();
    }

    private boolean hasNumbersOnlyAsText(String collection, Field field) {
        if (indexShowsANumber(collection, field)) {
            return false;
        }
        var spelled = new AtomicBoolean();
        Predicate<byte[]> isNumber = value -> {
            if (!spelled.get() && value[0] == Values.TEXT) {
                spelled.set(NUMBER.matcher(new String(value, 1, value.length - 1, UTF_8))
                        .matches());
            }
            return Values.isNumber(value);
        };
        Source<StoredRecord> withNumbers =
                reader.scan(collection, KeyRange.ALL, false, document -> field.anyValue(document, false, isNumber));
        return withNumbers.next() == null && spelled.get();
    }

    private boolean indexShowsANumber(String collection, Field field) {
        Index index = indexes.of(collection);
        if (index == null || index.numberOf(field) < 0) {
            return false;
        }
        var numbers = new Lookup(index.numberOf(field), List.of(ValueRange.NUMBERS));
        return index.readCurrent(file -> numbers.count(file.sql(), 1) > 0).orElse(false);
    }

    private Search search(String collection, Query query, long limit) {
        check(collection);
        return new Search(collection, query, limit, reader, indexes.of(collection), scratch);
    }

    private void check(String collection) {
        RecordId.checkCollection(collection);
        reader.check();
    }
}
