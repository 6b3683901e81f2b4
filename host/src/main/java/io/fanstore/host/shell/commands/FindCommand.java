package io.fanstore.host.shell.commands;

import io.fanstore.api.Filter;
import io.fanstore.api.InvalidQueryException;
import io.fanstore.api.Query;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.backend.Entry;
import io.fanstore.transfer.Exporter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "find",
        description = "Prints the records that match filters, as export does.",
        footer = {
            "",
            "  city=Oslo born=1815     that text, or the number, boolean or null that it spells",
            "  born:=1815              that JSON value alone",
            "  born:gt=1800            also gte, lt and lte: numbers by value, else text by its bytes",
            "  state:ne=closed         whatever = does not match",
            "  name:prefix=Ad          text that begins so",
            "",
            "A field may be a dotted path. An array matches if any element does.",
            "",
            "  find people address.city=Oslo born:gt=1800 --sort born --reverse --limit 10"
        })
final class FindCommand implements StoreCommand {
    private final Storage storage;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Where to look.")
    private String collection = "";

    @Parameters(index = "1..*", paramLabel = "FILTER", description = "All of them must hold.")
    private List<String> filters = new ArrayList<>();

    @Option(names = "--sort", paramLabel = "FIELD", description = "Order by this field, and not by key.")
    private @Nullable String sort;

    @Option(names = "--reverse", description = "From the last to the first.")
    private boolean reverse;

    @Option(names = "--limit", paramLabel = "N", description = "No more than this many.")
    private long limit = Long.MAX_VALUE;

    @Option(names = "--prefix", paramLabel = "TEXT", description = "Only records whose keys begin with this.")
    private String prefix = "";

    @Option(names = "--count", description = "Print only how many there are.")
    private boolean count;

    FindCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Query query = query();
        long found = count ? storage.count(collection, query) : print(query, terminal);
        if (count) {
            terminal.println(Long.toString(found));
        }
        if (found == 0 && limit > 0) {
            explainNothing(query, terminal);
        }
        return DONE;
    }

    private Query query() {
        try {
            Query query = Query.where(filters.stream().map(Filter::parse).toList())
                    .keyPrefix(prefix)
                    .limit(limit);
            query = sort == null ? query : query.sortBy(sort);
            return reverse ? query.reversed() : query;
        } catch (InvalidQueryException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    private long print(Query query, Terminal terminal) throws IOException {
        long printed = 0;
        try (Stream<StoredRecord> found = storage.find(collection, query)) {
            for (Iterator<StoredRecord> records = found.iterator(); records.hasNext(); printed++) {
                StoredRecord record = records.next();
                Exporter.writeLine(new Entry(record.key(), record.document()), terminal.out());
            }
        }
        return printed;
    }

    private void explainNothing(Query query, Terminal terminal) {
        if (storage.scan(collection, "").findAny().isEmpty()) {
            terminal.say("there is no collection " + collection + ": list shows those that there are");
            return;
        }
        if (!count && terminal.caller().outIsTerminal()) {
            terminal.say("no records in " + collection + " match");
        }
        storage.warnings(collection, query).forEach(terminal::say);
    }
}
