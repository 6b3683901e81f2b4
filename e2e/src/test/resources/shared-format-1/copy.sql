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

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.sample_copy (
    collection text NOT NULL COLLATE pg_catalog."C",
    record_key text NOT NULL COLLATE pg_catalog."C",
    document json NOT NULL,
    CONSTRAINT no_eve CHECK ((record_key <> 'eve'::text))
);

COMMENT ON TABLE public.sample_copy IS 'Fanstore records, format 1';

CREATE TABLE public.sample_copy_position (
    "position" text NOT NULL,
    backend text NOT NULL,
    place text NOT NULL
);

COMMENT ON TABLE public.sample_copy_position IS 'Fanstore position, format 1';

CREATE TABLE public.sample_copy_terms (
    store text NOT NULL,
    term bigint NOT NULL
);

COMMENT ON TABLE public.sample_copy_terms IS 'Fanstore terms, format 1';

INSERT INTO public.sample_copy VALUES ('people', 'ada', '{"born":1815}');
INSERT INTO public.sample_copy VALUES ('people', 'zoë', '{"note":"it''s \u0000","height":1.70}');

INSERT INTO public.sample_copy_position VALUES ('0d0c0d79623b4a965ab4.0a0aeee05c979bfb:2000002', 'jdbc', 'sample_copy');

INSERT INTO public.sample_copy_terms VALUES ('0d0c0d79623b4a965ab4', 1797823847463863);

ALTER TABLE ONLY public.sample_copy
    ADD CONSTRAINT sample_copy_pkey PRIMARY KEY (collection, record_key);

ALTER TABLE ONLY public.sample_copy_position
    ADD CONSTRAINT sample_copy_position_pkey PRIMARY KEY (backend);

ALTER TABLE ONLY public.sample_copy_terms
    ADD CONSTRAINT sample_copy_terms_pkey PRIMARY KEY (store);
