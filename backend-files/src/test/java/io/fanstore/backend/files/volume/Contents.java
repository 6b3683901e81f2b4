package io.fanstore.backend.files.volume;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads back all that a connection holds. */
public final class Contents {

    private Contents() {}

    public static Map<RecordId, Document> of(Connection connection) throws IOException {
        var records = new TreeMap<RecordId, Document>();
        for (String collection : connection.collections()) {
            for (List<Entry> page = connection.scan(collection, "", 1000);
                    !page.isEmpty();
                    page = connection.scan(collection, page.get(page.size() - 1).key() + " ", 1000)) {
                page.forEach(entry -> records.put(new RecordId(collection, entry.key()), entry.document()));
            }
        }
        return records;
    }
}
