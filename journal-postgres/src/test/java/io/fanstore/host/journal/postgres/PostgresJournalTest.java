package io.fanstore.host.journal.postgres;

import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalContract;
import java.io.IOException;

class PostgresJournalTest extends JournalContract {
    private final String schema = Stores.newSchema();
    private Location location;

    String url() {
        return Stores.server().url();
    }

    @Override
    protected Journal open() {
        location = location == null ? Stores.create(Stores.at(url(), schema)) : location;
        return Stores.open(location);
    }

    @Override
    protected Backup backUp() throws IOException {
        return Stores.backUp(schema);
    }
}
