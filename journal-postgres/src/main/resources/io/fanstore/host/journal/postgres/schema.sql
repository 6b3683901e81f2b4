-- The journal's tables and functions, in format 1. {s} stands for the schema.
--
-- A host sends each piece of work as one statement, so it never holds a lock while the server waits for it, and needs
-- nothing from its session. Whatever changes records or the history first locks the one row of the table store.

CREATE TABLE {s}.store (
    format integer NOT NULL,
    id text NOT NULL,
    -- While a journal is being moved in, a random name for that move. Then 'ready', and 'live' once hosts may use it.
    state text NOT NULL,
    head bigint NOT NULL DEFAULT 0,
    -- The head's epoch, its first number, and whether the next change must begin another.
    epoch text NOT NULL DEFAULT '0',
    epoch_start bigint NOT NULL DEFAULT 0,
    epoch_ended boolean NOT NULL DEFAULT true,
    horizon bigint NOT NULL DEFAULT 0,
    -- The end of the latest gap, by which a host notices that there is a new one.
    last_gap bigint NOT NULL DEFAULT 0,
    -- The server that made the latest change. A standby that takes over has another start and another timeline.
    server_start timestamptz NOT NULL DEFAULT pg_postmaster_start_time(),
    timeline text,
    -- One writer's latest group, and what came of it. That spares a lone host a second row. The others' are in writers.
    last_writer text NOT NULL DEFAULT '',
    last_number bigint NOT NULL DEFAULT 0,
    last_outcome text,
    restored_from text,
    restored_at bigint);
COMMENT ON TABLE {s}.store IS 'Fanstore journal';

-- A row with no document is a tombstone. Documents are JSON in UTF-8, kept as bytes so that they stay as written.
CREATE TABLE {s}.records (
    collection text COLLATE "C",
    key text COLLATE "C",
    seq bigint NOT NULL UNIQUE,
    document bytea,
    PRIMARY KEY (collection, key));
CREATE INDEX tombstones ON {s}.records (seq) WHERE document IS NULL;

CREATE TABLE {s}.epochs (first_seq bigint PRIMARY KEY, id text NOT NULL);
CREATE TABLE {s}.gaps (after_seq bigint PRIMARY KEY, up_to bigint NOT NULL, is_failover boolean NOT NULL);

-- The latest group of each writer, and what came of it, so that sending it again is safe.
CREATE TABLE {s}.writers (id text PRIMARY KEY, number bigint NOT NULL, outcome text, seen timestamptz NOT NULL);

-- Imports and restores that have not been committed yet. Each is a writer.
CREATE UNLOGGED TABLE {s}.staged (
    writer text,
    n bigint,
    line bigint NOT NULL,
    collection text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    document bytea,
    PRIMARY KEY (writer, n));

-- The owner is the id of the host whose own copy it is, or empty for a shared copy.
CREATE TABLE {s}.backends (
    owner text,
    name text,
    type text NOT NULL,
    tags text NOT NULL,
    used boolean NOT NULL,
    position text NOT NULL,
    mismatch text NOT NULL,
    PRIMARY KEY (owner, name));
CREATE TABLE {s}.refusals (owner text, backend text, seq bigint, reason text NOT NULL, PRIMARY KEY (owner, backend, seq));

-- A host needs the tombstones after needs_after, unless that is 0. Its report is JSON, and lists its own back ends.
-- The time at which it started tells two hosts apart that have one id, because a home was cloned.
CREATE TABLE {s}.hosts (
    id text PRIMARY KEY,
    name text NOT NULL,
    version text NOT NULL,
    started timestamptz NOT NULL,
    seen timestamptz NOT NULL,
    up_until timestamptz NOT NULL,
    needs_after bigint NOT NULL,
    report text NOT NULL);

-- A shared copy: the settings that it is kept by, the operator's choice of use, and its holder's latest report.
CREATE TABLE {s}.copies (
    name text PRIMARY KEY,
    settings text NOT NULL,
    used boolean NOT NULL,
    choices bigint NOT NULL DEFAULT 0,
    report text NOT NULL);

-- The settings that each host last had for a shared copy, and whether it still has that back end.
CREATE TABLE {s}.offers (
    copy text REFERENCES {s}.copies ON DELETE CASCADE,
    host text REFERENCES {s}.hosts ON DELETE CASCADE,
    settings text NOT NULL,
    present boolean NOT NULL,
    PRIMARY KEY (copy, host));

-- The token is random, and names one try at taking the lease. It is empty once the lease has been given back.
CREATE TABLE {s}.leases (
    name text PRIMARY KEY,
    host text NOT NULL,
    token text NOT NULL,
    term bigint NOT NULL,
    expires timestamptz NOT NULL);

-- What hosts ask of the holder of a shared copy. A request that is lost in a crash is simply made again.
CREATE UNLOGGED TABLE {s}.requests (
    id text PRIMARY KEY,
    copy text NOT NULL,
    words bytea[] NOT NULL,
    answer bytea[],
    expires timestamptz NOT NULL);

-- Goes before any other work, in the same transaction.
CREATE FUNCTION {s}.enter(expected_id text, expected_state text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    ignored text;
BEGIN
    IF pg_is_in_recovery() THEN
        RAISE EXCEPTION 'the server is a standby' USING ERRCODE = 'read_only_sql_transaction';
    END IF;
    -- Tables that have just been filled have no statistics, and the planner would then sort them whole for each page.
    ignored := set_config('enable_seqscan', 'off', true) || set_config('enable_bitmapscan', 'off', true)
        || set_config('enable_sort', 'off', true) || set_config('jit', 'off', true)
        || set_config('lock_timeout', '500ms', true)
        || set_config('synchronous_commit', coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), true);
    IF expected_state = 'live' THEN
        PERFORM FROM {s}.store WHERE id = expected_id AND state = expected_state;
    ELSE
        -- Every other state can end, and the lock keeps it from doing so under the work that follows.
        PERFORM FROM {s}.store WHERE id = expected_id AND state = expected_state FOR UPDATE;
    END IF;
    IF NOT FOUND THEN
        RAISE EXCEPTION 'the schema no longer holds this store' USING ERRCODE = 'FS001';
    END IF;
END $$;

CREATE FUNCTION {s}.now_in_microseconds() RETURNS bigint LANGUAGE sql AS $$
    SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint $$;

-- Returns null if the server does not tell. Every change of server then counts as a failover.
CREATE FUNCTION {s}.current_timeline() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN left(pg_walfile_name(pg_current_wal_lsn()), 8);
EXCEPTION WHEN OTHERS THEN
    RETURN NULL;
END $$;

CREATE FUNCTION {s}.epoch_at(number bigint) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT id FROM {s}.epochs WHERE first_seq <= number ORDER BY first_seq DESC LIMIT 1);
END $$;

-- Tells whether a position that a host has seen is missing from the history, and no gap accounts for that yet.
CREATE FUNCTION {s}.has_lost(s {s}.store, seen bigint, seen_epoch text) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF seen = 0 OR (seen BETWEEN s.epoch_start AND s.head AND seen_epoch = s.epoch) THEN
        RETURN false;
    END IF;
    RETURN (seen > s.head OR {s}.epoch_at(seen) <> seen_epoch) AND NOT EXISTS (
        SELECT FROM {s}.gaps WHERE up_to >= seen AND (after_seq < seen OR NOT is_failover));
END $$;

-- The next two need the lock.
CREATE FUNCTION {s}.begin_epoch() RETURNS {s}.store LANGUAGE plpgsql AS $$
DECLARE
    s {s}.store;
BEGIN
    UPDATE {s}.store SET epoch = left(md5(random()::text || clock_timestamp()::text), 16), epoch_start = head + 1,
        epoch_ended = false RETURNING * INTO s;
    INSERT INTO {s}.epochs VALUES (s.epoch_start, s.epoch);
    RETURN s;
END $$;

CREATE FUNCTION {s}.skip_to(target bigint, failover boolean) RETURNS {s}.store LANGUAGE plpgsql AS $$
DECLARE
    s {s}.store;
BEGIN
    SELECT * INTO s FROM {s}.store;
    IF target > s.head THEN
        PERFORM {s}.begin_epoch();
        INSERT INTO {s}.gaps VALUES (s.head, target, failover);
        UPDATE {s}.store SET head = target, last_gap = target RETURNING * INTO s;
    END IF;
    RETURN s;
END $$;

-- Takes the lock. If the database may have gone back in time, it skips every number that can have been given out.
CREATE FUNCTION {s}.lock_store(seen bigint, seen_epoch text) RETURNS {s}.store LANGUAGE plpgsql AS $$
DECLARE
    s {s}.store;
    failover boolean;
BEGIN
    SELECT * INTO s FROM {s}.store FOR UPDATE;
    IF s.server_start <> pg_postmaster_start_time() THEN
        failover := coalesce(s.timeline <> {s}.current_timeline(), true);
        UPDATE {s}.store SET server_start = pg_postmaster_start_time(), timeline = {s}.current_timeline(), epoch_ended = true
            RETURNING * INTO s;
        IF failover THEN
            s := {s}.skip_to(greatest({s}.now_in_microseconds(), greatest(s.head, seen) + 1000000), true);
        END IF;
    END IF;
    IF {s}.has_lost(s, seen, seen_epoch) THEN
        s := {s}.skip_to(greatest({s}.now_in_microseconds(), greatest(s.head, seen) + 1000000), false);
    END IF;
    RETURN s;
END $$;

-- Tells other writers that the lock will be held for long, and that this is no fault.
CREATE FUNCTION {s}.announce_large_write() RETURNS void LANGUAGE sql AS $$
    SELECT pg_advisory_xact_lock('{s}.store'::regclass::oid::integer, 1) $$;

CREATE FUNCTION {s}.is_large_write_running() RETURNS boolean LANGUAGE sql AS $$
    SELECT EXISTS (SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE locktype = 'advisory' AND classid = '{s}.store'::regclass AND objid = 1 AND granted
        AND datname = current_database() AND wait_event IS DISTINCT FROM 'SyncRep') $$;

-- Returns the outcome of a group that has been made before. It then writes, so that its commit waits for the standby too.
CREATE FUNCTION {s}.earlier_outcome(s {s}.store, writer text, group_number bigint) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    latest bigint := s.last_number;
    result text := s.last_outcome;
BEGIN
    IF s.last_writer <> writer THEN
        SELECT number, outcome INTO latest, result FROM {s}.writers WHERE id = writer;
    END IF;
    IF latest > group_number THEN
        RAISE EXCEPTION 'this write was given up, and a later one has been made';
    ELSIF latest = group_number THEN
        UPDATE {s}.store SET head = head;
        RETURN result;
    END IF;
    RETURN NULL;
END $$;

-- Moves the head, and keeps a group's outcome in its row.
CREATE FUNCTION {s}.end_group(s {s}.store, new_head bigint, writer text, group_number bigint, result text)
    RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF s.last_writer NOT IN (writer, '') THEN
        INSERT INTO {s}.writers VALUES (s.last_writer, s.last_number, s.last_outcome, now())
            ON CONFLICT (id) DO UPDATE SET number = excluded.number, outcome = excluded.outcome, seen = excluded.seen;
    END IF;
    UPDATE {s}.store SET head = new_head, last_writer = writer, last_number = group_number, last_outcome = result;
END $$;

-- Makes a group of writes. The arrays have one element for each step, except ends, which has the last step of each write.
-- A step's record must have a version from lowest to highest, where 0 stands for no record. If an earlier step of the same
-- write is to the same record, earlier gives that step. A group without conditions has null for these three.
--
-- It returns words: the head's epoch, the end of the latest gap, the head, and then the group's outcome. That is the head
-- before the group, and for each condition that failed, its step and the version that it met.
CREATE FUNCTION {s}.write(
    store_id text, writer text, group_number bigint, ends_epoch boolean, is_large boolean, seen_head bigint, seen_epoch text,
    collections text[], keys text[], documents bytea[], ends integer[], lowest bigint[], highest bigint[], earlier integer[])
    RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    s {s}.store;
    reached bigint;
    is_last_writer boolean;
    result text;
    first_step integer := 1;
    last_step integer;
    failed integer;
    version bigint;
BEGIN
    -- Usually there is no condition, and the server is the same. One statement then checks that, takes the lock and moves
    -- the head. It also keeps the outcome if this is the writer whose outcome is in that row.
    IF lowest IS NULL AND NOT (ends_epoch OR is_large) AND current_setting('synchronous_commit') <> 'off'
            AND set_config('lock_timeout', '500ms', true) <> '' THEN
        UPDATE {s}.store SET head = head + cardinality(keys),
                last_number = CASE last_writer WHEN writer THEN group_number ELSE last_number END,
                last_outcome = CASE last_writer WHEN writer THEN head::text ELSE last_outcome END
            WHERE id = store_id AND (last_writer <> writer OR last_number < group_number) AND NOT epoch_ended
            AND epoch = seen_epoch AND head >= seen_head AND server_start = pg_postmaster_start_time()
            RETURNING head - cardinality(keys), last_writer = writer, epoch || ' ' || last_gap::text || ' ' || head::text
            INTO reached, is_last_writer, result;
        IF FOUND AND NOT is_last_writer THEN
            INSERT INTO {s}.writers AS old VALUES (writer, group_number, reached, now()) ON CONFLICT (id) DO UPDATE
                SET number = excluded.number, outcome = excluded.outcome, seen = excluded.seen WHERE old.number < group_number;
            IF NOT FOUND THEN
                -- The group has been made before.
                UPDATE {s}.store SET head = reached;
                result := NULL;
            END IF;
        END IF;
        IF result IS NOT NULL THEN
            FOR i IN 1..cardinality(keys) LOOP
                INSERT INTO {s}.records VALUES (collections[i], keys[i], reached + i, documents[i])
                    ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
            END LOOP;
            RETURN result || ' ' || reached::text;
        END IF;
    END IF;

    PERFORM {s}.enter(store_id, 'live');
    s := {s}.lock_store(seen_head, seen_epoch);
    reached := s.head;
    result := {s}.earlier_outcome(s, writer, group_number);
    IF result IS NULL THEN
        IF is_large THEN
            PERFORM {s}.announce_large_write();
        END IF;
        result := reached;
        FOREACH last_step IN ARRAY ends LOOP
            failed := 0;
            FOR i IN first_step..last_step LOOP
                CONTINUE WHEN lowest IS NULL OR (lowest[i] = 0 AND highest[i] = 9223372036854775807);
                IF earlier[i] > 0 THEN
                    version := CASE WHEN documents[earlier[i]] IS NULL THEN 0 ELSE reached + earlier[i] - first_step + 1 END;
                ELSE
                    version := coalesce((SELECT seq FROM {s}.records
                        WHERE collection = collections[i] AND key = keys[i] AND document IS NOT NULL), 0);
                END IF;
                IF version NOT BETWEEN lowest[i] AND highest[i] THEN
                    failed := i;
                    EXIT;
                END IF;
            END LOOP;
            IF failed > 0 THEN
                result := concat_ws(' ', result, failed, version);
            ELSE
                FOR i IN first_step..last_step LOOP
                    reached := reached + 1;
                    INSERT INTO {s}.records VALUES (collections[i], keys[i], reached, documents[i])
                        ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
                END LOOP;
            END IF;
            first_step := last_step + 1;
        END LOOP;
        IF reached > s.head AND (ends_epoch OR s.epoch_ended) THEN
            s := {s}.begin_epoch();
        END IF;
        PERFORM {s}.end_group(s, reached, writer, group_number, result);
    END IF;
    RETURN concat_ws(' ', s.epoch, s.last_gap, reached, result);
END $$;

-- Commits what a writer has staged, in key order, and returns the first and the last number that it used. A restore gives
-- its source, and leaves alone the records that were written after as_of.
CREATE FUNCTION {s}.commit_staged(staging text, changes bigint, seen bigint, seen_epoch text, source text, as_of bigint)
    RETURNS text LANGUAGE plpgsql SET enable_seqscan = on SET enable_sort = on AS $$
DECLARE
    s {s}.store;
    result text;
    made bigint;
    is_whole boolean := changes = (SELECT count(*) FROM {s}.staged WHERE writer = staging);
BEGIN
    s := {s}.lock_store(seen, seen_epoch);
    result := {s}.earlier_outcome(s, staging, 1);
    IF result IS NOT NULL THEN
        RETURN result;
    ELSIF NOT is_whole THEN
        RAISE EXCEPTION 'the server was restarted or replaced meanwhile, and nothing was written: try again';
    ELSIF source IS NOT NULL AND s.horizon > as_of THEN
        RAISE EXCEPTION 'too much was written meanwhile, and nothing was restored: try again';
    END IF;
    PERFORM {s}.announce_large_write();
    INSERT INTO {s}.records
        SELECT collection, key, s.head + row_number() OVER (ORDER BY collection, key), document FROM {s}.staged AS change
        WHERE writer = staging AND (source IS NULL OR NOT EXISTS (SELECT FROM {s}.records AS newer
            WHERE newer.collection = change.collection AND newer.key = change.key AND newer.seq > as_of))
        ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
    GET DIAGNOSTICS made = ROW_COUNT;
    IF made > 0 THEN
        PERFORM {s}.begin_epoch();
    END IF;
    IF source IS NOT NULL THEN
        UPDATE {s}.store SET restored_from = source, restored_at = head + made;
    END IF;
    result := concat_ws(' ', s.head + 1, s.head + made);
    PERFORM {s}.end_group(s, s.head + made, staging, 1, result);
    RETURN result;
END $$;

-- Tells whether a staging would delete or change a record that was written after a number. Staged changes have no index
-- by key, so a nested loop could walk them once for each such record.
CREATE FUNCTION {s}.would_replace(staging text, written_after bigint) RETURNS boolean LANGUAGE sql
    SET enable_seqscan = on SET enable_nestloop = off SET enable_mergejoin = off AS $$
    SELECT EXISTS (SELECT FROM {s}.records AS newer JOIN {s}.staged AS change USING (collection, key)
        WHERE writer = staging AND newer.seq > written_after
        AND newer.document IS NOT NULL AND newer.document IS DISTINCT FROM change.document) $$;

-- As commit_staged, unless that would replace a record that was written after as_of. Then it returns the first number 0.
CREATE FUNCTION {s}.commit_unless_replacing(
    staging text, changes bigint, seen bigint, seen_epoch text, source text, as_of bigint)
    RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    s {s}.store := {s}.lock_store(seen, seen_epoch);
BEGIN
    IF s.head > as_of AND {s}.earlier_outcome(s, staging, 1) IS NULL THEN
        PERFORM {s}.announce_large_write();
        IF {s}.would_replace(staging, as_of) THEN
            RETURN '0 -1';
        END IF;
    END IF;
    RETURN {s}.commit_staged(staging, changes, seen, seen_epoch, source, as_of);
END $$;

-- Drops some of the tombstones up to a number, and tells whether there were any.
CREATE FUNCTION {s}.purge_some(up_to bigint) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    numbers bigint[] := ARRAY(SELECT seq FROM {s}.records WHERE document IS NULL AND seq <= up_to
        AND seq NOT IN (SELECT seq FROM {s}.refusals) ORDER BY seq LIMIT 2000);
BEGIN
    IF cardinality(numbers) > 0 THEN
        UPDATE {s}.store SET horizon = greatest(horizon, numbers[cardinality(numbers)]);
        DELETE FROM {s}.records WHERE seq = ANY (numbers);
    END IF;
    RETURN cardinality(numbers) > 0;
END $$;

CREATE FUNCTION {s}.counts() RETURNS TABLE (collection text, records bigint) LANGUAGE sql STABLE SET enable_seqscan = on AS $$
    SELECT collection, count(*) FROM {s}.records WHERE document IS NOT NULL GROUP BY collection $$;
