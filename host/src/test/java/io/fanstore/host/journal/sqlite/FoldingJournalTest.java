package io.fanstore.host.journal.sqlite;

import io.fanstore.host.journal.Journal;

/** The journal's contract, with so little room for recent keys that every commit folds some. */
class FoldingJournalTest extends SqliteJournalTest {

    @Override
    protected Journal open() {
        return new SqliteJournal(folder(), folder(), 1);
    }
}
