-- Frozen: made by Fanstore 1.1.0 and written by pg_dump --no-owner --inserts, less its comments. Never change it.

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA sample;

CREATE FUNCTION sample.announce_large_write() RETURNS void
    LANGUAGE sql
    AS $$
    SELECT pg_advisory_xact_lock('"sample".store'::regclass::oid::integer, 1) $$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE sample.store (
    format integer NOT NULL,
    id text NOT NULL,
    state text NOT NULL,
    head bigint DEFAULT 0 NOT NULL,
    epoch text DEFAULT '0'::text NOT NULL,
    epoch_start bigint DEFAULT 0 NOT NULL,
    epoch_ended boolean DEFAULT true NOT NULL,
    horizon bigint DEFAULT 0 NOT NULL,
    last_gap bigint DEFAULT 0 NOT NULL,
    server_start timestamp with time zone DEFAULT pg_postmaster_start_time() NOT NULL,
    timeline text,
    last_writer text DEFAULT ''::text NOT NULL,
    last_number bigint DEFAULT 0 NOT NULL,
    last_outcome text,
    restored_from text,
    restored_at bigint
);

COMMENT ON TABLE sample.store IS 'Fanstore journal';

CREATE FUNCTION sample.begin_epoch() RETURNS sample.store
    LANGUAGE plpgsql
    AS $$
DECLARE
    s "sample".store;
BEGIN
    UPDATE "sample".store SET epoch = left(md5(random()::text || clock_timestamp()::text), 16), epoch_start = head + 1,
        epoch_ended = false RETURNING * INTO s;
    INSERT INTO "sample".epochs VALUES (s.epoch_start, s.epoch);
    RETURN s;
END $$;

CREATE FUNCTION sample.commit_staged(staging text, changes bigint, seen bigint, seen_epoch text, source text, as_of bigint) RETURNS text
    LANGUAGE plpgsql
    SET enable_seqscan TO 'on'
    SET enable_sort TO 'on'
    AS $$
DECLARE
    s "sample".store;
    result text;
    made bigint;
    is_whole boolean := changes = (SELECT count(*) FROM "sample".staged WHERE writer = staging);
BEGIN
    s := "sample".lock_store(seen, seen_epoch);
    result := "sample".earlier_outcome(s, staging, 1);
    IF result IS NOT NULL THEN
        RETURN result;
    ELSIF NOT is_whole THEN
        RAISE EXCEPTION 'the server was restarted or replaced meanwhile, and nothing was written: try again';
    ELSIF source IS NOT NULL AND s.horizon > as_of THEN
        RAISE EXCEPTION 'too much was written meanwhile, and nothing was restored: try again';
    END IF;
    PERFORM "sample".announce_large_write();
    INSERT INTO "sample".records
        SELECT collection, key, s.head + row_number() OVER (ORDER BY collection, key), document FROM "sample".staged AS change
        WHERE writer = staging AND (source IS NULL OR NOT EXISTS (SELECT FROM "sample".records AS newer
            WHERE newer.collection = change.collection AND newer.key = change.key AND newer.seq > as_of))
        ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
    GET DIAGNOSTICS made = ROW_COUNT;
    IF made > 0 THEN
        PERFORM "sample".begin_epoch();
    END IF;
    IF source IS NOT NULL THEN
        UPDATE "sample".store SET restored_from = source, restored_at = head + made;
    END IF;
    result := concat_ws(' ', s.head + 1, s.head + made);
    PERFORM "sample".end_group(s, s.head + made, staging, 1, result);
    RETURN result;
END $$;

CREATE FUNCTION sample.commit_unless_replacing(staging text, changes bigint, seen bigint, seen_epoch text, source text, as_of bigint) RETURNS text
    LANGUAGE plpgsql
    AS $$
DECLARE
    s "sample".store := "sample".lock_store(seen, seen_epoch);
BEGIN
    IF s.head > as_of AND "sample".earlier_outcome(s, staging, 1) IS NULL THEN
        PERFORM "sample".announce_large_write();
        IF "sample".would_replace(staging, as_of) THEN
            RETURN '0 -1';
        END IF;
    END IF;
    RETURN "sample".commit_staged(staging, changes, seen, seen_epoch, source, as_of);
END $$;

CREATE FUNCTION sample.counts() RETURNS TABLE(collection text, records bigint)
    LANGUAGE sql STABLE
    SET enable_seqscan TO 'on'
    AS $$
    SELECT collection, count(*) FROM "sample".records WHERE document IS NOT NULL GROUP BY collection $$;

CREATE FUNCTION sample.current_timeline() RETURNS text
    LANGUAGE plpgsql
    AS $$
BEGIN
    RETURN left(pg_walfile_name(pg_current_wal_lsn()), 8);
EXCEPTION WHEN OTHERS THEN
    RETURN NULL;
END $$;

CREATE FUNCTION sample.earlier_outcome(s sample.store, writer text, group_number bigint) RETURNS text
    LANGUAGE plpgsql
    AS $$
DECLARE
    latest bigint := s.last_number;
    result text := s.last_outcome;
BEGIN
    IF s.last_writer <> writer THEN
        SELECT number, outcome INTO latest, result FROM "sample".writers WHERE id = writer;
    END IF;
    IF latest > group_number THEN
        RAISE EXCEPTION 'this write was given up, and a later one has been made';
    ELSIF latest = group_number THEN
        UPDATE "sample".store SET head = head;
        RETURN result;
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION sample.end_group(s sample.store, new_head bigint, writer text, group_number bigint, result text) RETURNS void
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF s.last_writer NOT IN (writer, '') THEN
        INSERT INTO "sample".writers VALUES (s.last_writer, s.last_number, s.last_outcome, now())
            ON CONFLICT (id) DO UPDATE SET number = excluded.number, outcome = excluded.outcome, seen = excluded.seen;
    END IF;
    UPDATE "sample".store SET head = new_head, last_writer = writer, last_number = group_number, last_outcome = result;
END $$;

CREATE FUNCTION sample.enter(expected_id text, expected_state text) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
        PERFORM FROM "sample".store WHERE id = expected_id AND state = expected_state;
    ELSE
        -- Every other state can end, and the lock keeps it from doing so under the work that follows.
        PERFORM FROM "sample".store WHERE id = expected_id AND state = expected_state FOR UPDATE;
    END IF;
    IF NOT FOUND THEN
        RAISE EXCEPTION 'the schema no longer holds this store' USING ERRCODE = 'FS001';
    END IF;
END $$;

CREATE FUNCTION sample.epoch_at(number bigint) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
BEGIN
    RETURN (SELECT id FROM "sample".epochs WHERE first_seq <= number ORDER BY first_seq DESC LIMIT 1);
END $$;

CREATE FUNCTION sample.has_lost(s sample.store, seen bigint, seen_epoch text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
BEGIN
    IF seen = 0 OR (seen BETWEEN s.epoch_start AND s.head AND seen_epoch = s.epoch) THEN
        RETURN false;
    END IF;
    RETURN (seen > s.head OR "sample".epoch_at(seen) <> seen_epoch) AND NOT EXISTS (
        SELECT FROM "sample".gaps WHERE up_to >= seen AND (after_seq < seen OR NOT is_failover));
END $$;

CREATE FUNCTION sample.is_large_write_running() RETURNS boolean
    LANGUAGE sql
    AS $$
    SELECT EXISTS (SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE locktype = 'advisory' AND classid = '"sample".store'::regclass AND objid = 1 AND granted
        AND datname = current_database() AND wait_event IS DISTINCT FROM 'SyncRep') $$;

CREATE FUNCTION sample.lock_store(seen bigint, seen_epoch text) RETURNS sample.store
    LANGUAGE plpgsql
    AS $$
DECLARE
    s "sample".store;
    failover boolean;
BEGIN
    SELECT * INTO s FROM "sample".store FOR UPDATE;
    IF s.server_start <> pg_postmaster_start_time() THEN
        failover := coalesce(s.timeline <> "sample".current_timeline(), true);
        UPDATE "sample".store SET server_start = pg_postmaster_start_time(), timeline = "sample".current_timeline(), epoch_ended = true
            RETURNING * INTO s;
        IF failover THEN
            s := "sample".skip_to(greatest("sample".now_in_microseconds(), greatest(s.head, seen) + 1000000), true);
        END IF;
    END IF;
    IF "sample".has_lost(s, seen, seen_epoch) THEN
        s := "sample".skip_to(greatest("sample".now_in_microseconds(), greatest(s.head, seen) + 1000000), false);
    END IF;
    RETURN s;
END $$;

CREATE FUNCTION sample.now_in_microseconds() RETURNS bigint
    LANGUAGE sql
    AS $$
    SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint $$;

CREATE FUNCTION sample.purge_some(up_to bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
DECLARE
    numbers bigint[] := ARRAY(SELECT seq FROM "sample".records WHERE document IS NULL AND seq <= up_to
        AND seq NOT IN (SELECT seq FROM "sample".refusals) ORDER BY seq LIMIT 2000);
BEGIN
    IF cardinality(numbers) > 0 THEN
        UPDATE "sample".store SET horizon = greatest(horizon, numbers[cardinality(numbers)]);
        DELETE FROM "sample".records WHERE seq = ANY (numbers);
    END IF;
    RETURN cardinality(numbers) > 0;
END $$;

CREATE FUNCTION sample.skip_to(target bigint, failover boolean) RETURNS sample.store
    LANGUAGE plpgsql
    AS $$
DECLARE
    s "sample".store;
BEGIN
    SELECT * INTO s FROM "sample".store;
    IF target > s.head THEN
        PERFORM "sample".begin_epoch();
        INSERT INTO "sample".gaps VALUES (s.head, target, failover);
        UPDATE "sample".store SET head = target, last_gap = target RETURNING * INTO s;
    END IF;
    RETURN s;
END $$;

CREATE FUNCTION sample.would_replace(staging text, written_after bigint) RETURNS boolean
    LANGUAGE sql
    SET enable_seqscan TO 'on'
    SET enable_nestloop TO 'off'
    SET enable_mergejoin TO 'off'
    AS $$
    SELECT EXISTS (SELECT FROM "sample".records AS newer JOIN "sample".staged AS change USING (collection, key)
        WHERE writer = staging AND newer.seq > written_after
        AND newer.document IS NOT NULL AND newer.document IS DISTINCT FROM change.document) $$;

CREATE FUNCTION sample.write(store_id text, writer text, group_number bigint, ends_epoch boolean, is_large boolean, seen_head bigint, seen_epoch text, collections text[], keys text[], documents bytea[], ends integer[], lowest bigint[], highest bigint[], earlier integer[]) RETURNS text
    LANGUAGE plpgsql
    AS $$
DECLARE
    s "sample".store;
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
        UPDATE "sample".store SET head = head + cardinality(keys),
                last_number = CASE last_writer WHEN writer THEN group_number ELSE last_number END,
                last_outcome = CASE last_writer WHEN writer THEN head::text ELSE last_outcome END
            WHERE id = store_id AND (last_writer <> writer OR last_number < group_number) AND NOT epoch_ended
            AND epoch = seen_epoch AND head >= seen_head AND server_start = pg_postmaster_start_time()
            RETURNING head - cardinality(keys), last_writer = writer, epoch || ' ' || last_gap::text || ' ' || head::text
            INTO reached, is_last_writer, result;
        IF FOUND AND NOT is_last_writer THEN
            INSERT INTO "sample".writers AS old VALUES (writer, group_number, reached, now()) ON CONFLICT (id) DO UPDATE
                SET number = excluded.number, outcome = excluded.outcome, seen = excluded.seen WHERE old.number < group_number;
            IF NOT FOUND THEN
                -- The group has been made before.
                UPDATE "sample".store SET head = reached;
                result := NULL;
            END IF;
        END IF;
        IF result IS NOT NULL THEN
            FOR i IN 1..cardinality(keys) LOOP
                INSERT INTO "sample".records VALUES (collections[i], keys[i], reached + i, documents[i])
                    ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
            END LOOP;
            RETURN result || ' ' || reached::text;
        END IF;
    END IF;

    PERFORM "sample".enter(store_id, 'live');
    s := "sample".lock_store(seen_head, seen_epoch);
    reached := s.head;
    result := "sample".earlier_outcome(s, writer, group_number);
    IF result IS NULL THEN
        IF is_large THEN
            PERFORM "sample".announce_large_write();
        END IF;
        result := reached;
        FOREACH last_step IN ARRAY ends LOOP
            failed := 0;
            FOR i IN first_step..last_step LOOP
                CONTINUE WHEN lowest IS NULL OR (lowest[i] = 0 AND highest[i] = 9223372036854775807);
                IF earlier[i] > 0 THEN
                    version := CASE WHEN documents[earlier[i]] IS NULL THEN 0 ELSE reached + earlier[i] - first_step + 1 END;
                ELSE
                    version := coalesce((SELECT seq FROM "sample".records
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
                    INSERT INTO "sample".records VALUES (collections[i], keys[i], reached, documents[i])
                        ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document;
                END LOOP;
            END IF;
            first_step := last_step + 1;
        END LOOP;
        IF reached > s.head AND (ends_epoch OR s.epoch_ended) THEN
            s := "sample".begin_epoch();
        END IF;
        PERFORM "sample".end_group(s, reached, writer, group_number, result);
    END IF;
    RETURN concat_ws(' ', s.epoch, s.last_gap, reached, result);
END $$;

CREATE TABLE sample.backends (
    owner text NOT NULL,
    name text NOT NULL,
    type text NOT NULL,
    tags text NOT NULL,
    used boolean NOT NULL,
    "position" text NOT NULL,
    mismatch text NOT NULL
);

CREATE TABLE sample.copies (
    name text NOT NULL,
    settings text NOT NULL,
    used boolean NOT NULL,
    choices bigint DEFAULT 0 NOT NULL,
    report text NOT NULL
);

CREATE TABLE sample.epochs (
    first_seq bigint NOT NULL,
    id text NOT NULL
);

CREATE TABLE sample.gaps (
    after_seq bigint NOT NULL,
    up_to bigint NOT NULL,
    is_failover boolean NOT NULL
);

CREATE TABLE sample.hosts (
    id text NOT NULL,
    name text NOT NULL,
    version text NOT NULL,
    started timestamp with time zone NOT NULL,
    seen timestamp with time zone NOT NULL,
    up_until timestamp with time zone NOT NULL,
    needs_after bigint NOT NULL,
    report text NOT NULL
);

CREATE TABLE sample.leases (
    name text NOT NULL,
    host text NOT NULL,
    token text NOT NULL,
    term bigint NOT NULL,
    expires timestamp with time zone NOT NULL
);

CREATE TABLE sample.offers (
    copy text NOT NULL,
    host text NOT NULL,
    settings text NOT NULL,
    present boolean NOT NULL
);

CREATE TABLE sample.records (
    collection text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    document bytea
);

CREATE TABLE sample.refusals (
    owner text NOT NULL,
    backend text NOT NULL,
    seq bigint NOT NULL,
    reason text NOT NULL
);

CREATE UNLOGGED TABLE sample.requests (
    id text NOT NULL,
    copy text NOT NULL,
    words bytea[] NOT NULL,
    answer bytea[],
    expires timestamp with time zone NOT NULL
);

CREATE UNLOGGED TABLE sample.staged (
    writer text NOT NULL,
    n bigint NOT NULL,
    line bigint NOT NULL,
    collection text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    document bytea
);

CREATE TABLE sample.writers (
    id text NOT NULL,
    number bigint NOT NULL,
    outcome text,
    seen timestamp with time zone NOT NULL
);

INSERT INTO sample.backends VALUES ('c049c64e-754d-4360-b27a-16d151194343', 'xml', 'xml', '', false, '0d0c0d79623b4a965ab4.13e553845f5b5d03:3', '');
INSERT INTO sample.backends VALUES ('c049c64e-754d-4360-b27a-16d151194343', 'text', 'text', '', true, '0d0c0d79623b4a965ab4.0a0aeee05c979bfb:2000002', '');
INSERT INTO sample.backends VALUES ('eb7cb43b-d964-492d-8155-ed992b353be8', 'text', 'text', '', true, '0d0c0d79623b4a965ab4.0a0aeee05c979bfb:2000002', '');
INSERT INTO sample.backends VALUES ('eb7cb43b-d964-492d-8155-ed992b353be8', 'xml', 'xml', '', true, '0d0c0d79623b4a965ab4.0a0aeee05c979bfb:2000002', '');

INSERT INTO sample.copies VALUES ('jdbc', '{"collections":"","location":"sample_copy in jdbc:postgresql://127.0.0.1:42895/store","type":"jdbc"}', true, 0, '{"collections":[],"failures":0,"head":2000002,"lag":1,"mismatch":"","name":"jdbc","position":"0d0c0d79623b4a965ab4.0a0aeee05c979bfb:2000002","reached":2000002,"reason":"it refused people/eve: ERROR: new row for relation \"sample_copy\" violates check constraint \"no_eve\"","refused":1,"state":"FAILING","tags":[],"type":"jdbc","working":true}');

INSERT INTO sample.epochs VALUES (0, '0');
INSERT INTO sample.epochs VALUES (1, '9e0bdb22eb8f8541');
INSERT INTO sample.epochs VALUES (3, '13e553845f5b5d03');
INSERT INTO sample.epochs VALUES (4, '8bb6864efbfbd39f');
INSERT INTO sample.epochs VALUES (2000001, 'e1e61ec27bbf9adb');
INSERT INTO sample.epochs VALUES (2000002, '0a0aeee05c979bfb');

INSERT INTO sample.gaps VALUES (3, 2000000, true);

INSERT INTO sample.hosts VALUES ('eb7cb43b-d964-492d-8155-ed992b353be8', 'b', '1.1.0', '2026-12-21 03:30:47.204228+00', '2026-12-21 03:30:49.205837+00', '2026-12-21 03:30:49.205837+00', 2000002, '{"backends":[{"head":2000002,"lag":0,"name":"text","reason":"backend-text.jar is stopped: run `start 14` to start it","state":"ABSENT","tags":[],"type":"text"},{"head":2000002,"lag":0,"name":"xml","reason":"backend-xml.jar is stopped: run `start 15` to start it","state":"ABSENT","tags":[],"type":"xml"}]}');
INSERT INTO sample.hosts VALUES ('c049c64e-754d-4360-b27a-16d151194343', 'host-c049c6', '1.1.0', '2026-12-21 03:30:45.226481+00', '2026-12-21 03:30:49.371528+00', '2026-12-21 03:30:49.371528+00', 3, '{"backends":[{"head":2000002,"lag":0,"name":"text","reason":"backend-text.jar is stopped: run `start 14` to start it","state":"ABSENT","tags":[],"type":"text"},{"head":2000002,"lag":2,"name":"xml","reason":"backend-xml.jar is stopped: run `start 15` to start it","state":"ABSENT","tags":[],"type":"xml"}]}');

INSERT INTO sample.leases VALUES ('jdbc', 'c049c64e-754d-4360-b27a-16d151194343', '', 1797823847463863, '2026-12-21 03:30:49.329355+00');

INSERT INTO sample.offers VALUES ('jdbc', 'c049c64e-754d-4360-b27a-16d151194343', '{"collections":"","location":"sample_copy in jdbc:postgresql://127.0.0.1:42895/store","type":"jdbc"}', true);

INSERT INTO sample.records VALUES ('people', 'ada', 1, '\x7b22626f726e223a313831357d');
INSERT INTO sample.records VALUES ('people', 'bob', 3, NULL);
INSERT INTO sample.records VALUES ('people', 'zoë', 2000001, '\x7b226e6f7465223a2269742773205c7530303030222c22686569676874223a312e37307d');
INSERT INTO sample.records VALUES ('people', 'eve', 2000002, '\x7b7d');

INSERT INTO sample.refusals VALUES ('', 'jdbc', 2000002, 'ERROR: new row for relation "sample_copy" violates check constraint "no_eve"');

INSERT INTO sample.store VALUES (1, '0d0c0d79623b4a965ab4', 'live', 2000002, '0a0aeee05c979bfb', 2000002, false, 0, 2000000, '2026-12-21 03:30:41.211707+00', '00000001', '5fef86e2-b13b-43f5-90e1-a546d9bc8e95', 1, '2000001', NULL, NULL);

INSERT INTO sample.writers VALUES ('b625ee9a-f8ca-4de0-a09d-2a0a703ab610', 1, '2000000', '2026-12-21 03:30:48.495309+00');

ALTER TABLE ONLY sample.backends
    ADD CONSTRAINT backends_pkey PRIMARY KEY (owner, name);

ALTER TABLE ONLY sample.copies
    ADD CONSTRAINT copies_pkey PRIMARY KEY (name);

ALTER TABLE ONLY sample.epochs
    ADD CONSTRAINT epochs_pkey PRIMARY KEY (first_seq);

ALTER TABLE ONLY sample.gaps
    ADD CONSTRAINT gaps_pkey PRIMARY KEY (after_seq);

ALTER TABLE ONLY sample.hosts
    ADD CONSTRAINT hosts_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (name);

ALTER TABLE ONLY sample.offers
    ADD CONSTRAINT offers_pkey PRIMARY KEY (copy, host);

ALTER TABLE ONLY sample.records
    ADD CONSTRAINT records_pkey PRIMARY KEY (collection, key);

ALTER TABLE ONLY sample.records
    ADD CONSTRAINT records_seq_key UNIQUE (seq);

ALTER TABLE ONLY sample.refusals
    ADD CONSTRAINT refusals_pkey PRIMARY KEY (owner, backend, seq);

ALTER TABLE ONLY sample.requests
    ADD CONSTRAINT requests_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample.staged
    ADD CONSTRAINT staged_pkey PRIMARY KEY (writer, n);

ALTER TABLE ONLY sample.writers
    ADD CONSTRAINT writers_pkey PRIMARY KEY (id);

CREATE INDEX tombstones ON sample.records USING btree (seq) WHERE (document IS NULL);

ALTER TABLE ONLY sample.offers
    ADD CONSTRAINT offers_copy_fkey FOREIGN KEY (copy) REFERENCES sample.copies(name) ON DELETE CASCADE;

ALTER TABLE ONLY sample.offers
    ADD CONSTRAINT offers_host_fkey FOREIGN KEY (host) REFERENCES sample.hosts(id) ON DELETE CASCADE;
