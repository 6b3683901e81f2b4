package io.fanstore.host.follow;

import io.fanstore.host.home.Home;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Signal;

/**
 * What all followers of one store share.
 *
 * @param journal what they follow
 * @param table where their refusals are kept
 * @param permit whether they may
 * @param home where they keep records aside
 * @param known where they note how far they are
 * @param housekeeper who keeps tombstones for them
 * @param progress signalled whenever one of them changes its state
 * @param limits how long they wait
 * @param log where they tell of trouble
 */
record Context(
        Journal journal,
        BackendTable table,
        JournalPermit permit,
        Home home,
        KnownBackends known,
        Housekeeper housekeeper,
        Signal progress,
        Limits limits,
        System.Logger log) {}
