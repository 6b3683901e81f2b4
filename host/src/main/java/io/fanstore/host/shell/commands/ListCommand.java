package io.fanstore.host.shell.commands;

import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "list", description = "Lists the collections with their counts, or the keys of one.")
final class ListCommand implements StoreCommand {

    private final Storage storage;

    @Parameters(arity = "0..1", paramLabel = "COLLECTION", description = "The collection whose keys to list.")
    private @Nullable String collection;

    @Option(names = "--prefix", paramLabel = "TEXT", description = "Only those that begin with this.")
    private String prefix = "";

    @Option(names = "--limit", paramLabel = "N", description = "No more than this many.")
    private long limit = Long.MAX_VALUE;

    @Option(names = "--reverse", description = "From the last to the first.")
    private boolean reverse;

    ListCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (limit < 0) {
            throw new UsageException("--limit is a number, 0 or more");
        }
        boolean any = collection == null ? collections(terminal) : keys(collection, terminal);
        if (!any && limit > 0 && terminal.caller().outIsTerminal()) {
            terminal.say("no records" + (collection == null ? "" : " in " + collection)
                    + (prefix.isEmpty() ? "" : " match"));
        }
        return DONE;
    }

    private boolean collections(Terminal terminal) throws IOException {
        var all = new TreeMap<>(storage.collections());
        List<Map.Entry<String, Long>> counts = (reverse ? all.descendingMap() : all)
                .entrySet().stream()
                        .filter(count -> count.getKey().startsWith(prefix))
                        .limit(limit)
                        .toList();
        if (terminal.caller().outIsTerminal() && !counts.isEmpty()) {
            var table = new Table("COLLECTION", "RECORDS");
            counts.forEach(count -> table.add(count.getKey(), count.getValue()));
            table.print(terminal);
        } else {
            for (Map.Entry<String, Long> count : counts) {
                terminal.println(count.getKey() + "\t" + count.getValue());
            }
        }
        return !counts.isEmpty();
    }

    private boolean keys(String collection, Terminal terminal) throws IOException {
        Iterator<StoredRecord> records = (reverse
                        ? storage.scanReverse(collection, prefix)
                        : storage.scan(collection, prefix))
                .limit(limit)
                .iterator();
        boolean any = records.hasNext();
        while (records.hasNext()) {
            terminal.println(records.next().key());
        }
        return any;
    }
}
