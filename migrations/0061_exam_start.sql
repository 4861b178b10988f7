-- What lets a whole school start an exam at once: fewer statements, and none planned at each call.

-- Goes up with each request that changes the student's work in the class.
ALTER TABLE members ADD turn bigint NOT NULL DEFAULT 0;

-- A sheet with its exercises and groups, in the shape of the server's `Sheet`.
CREATE VIEW sheet_documents WITH (security_invoker) AS
SELECT id, class_id, status, json_build_object(
    'id', id, 'title', title, 'description', description, 'status', status,
    'weight', weight, 'formula', formula, 'indicator', indicator,
    'schedule', json_build_object('opens_at', epoch(opens_at), 'closes_at', epoch(closes_at), 'window', access),
    'exam', CASE WHEN minutes IS NOT NULL THEN json_build_object(
        'minutes', minutes, 'sittings', sittings, 'bonus', bonus, 'course_threshold', course_threshold,
        'cut_times', ARRAY(SELECT epoch(cut) FROM unnest(cut_times) AS cut ORDER BY cut)) END,
    'exercises', ARRAY(
        SELECT json_build_object(
            'id', id, 'title', title, 'module', (SELECT address FROM modules WHERE id = module_id),
            'parameters', parameters, 'required', required, 'weight', weight,
            'prerequisites', prerequisites, 'variant_of', variant_of)
        FROM exercises WHERE sheet_id = sheets.id ORDER BY id),
    'groups', ARRAY(
        SELECT json_build_object(
            'name', group_name, 'assigned', assigned, 'demands', demands,
            'schedule', json_build_object('opens_at', epoch(opens_at), 'closes_at', epoch(closes_at), 'window', access))
        FROM group_terms WHERE sheet_id = sheets.id)
) AS document
FROM sheets;

-- A sitting with its answers, in the shape of the server's `Sitting`.
CREATE VIEW sitting_documents WITH (security_invoker) AS
SELECT id, sheet_id, account_id, json_build_object(
    'id', id, 'started_at', epoch(started_at), 'handed_in', handed_in,
    'address', nullif(address, ''), 'simulation', simulation,
    'answers', ARRAY(
        SELECT json_build_object('item', item_id, 'attempt', id, 'score', score)
        FROM attempts WHERE sitting_id = sittings.id AND item_id IS NOT NULL)
) AS document
FROM sittings;

-- Where each exercise stands in its class, in the shape of the server's `Placement`.
CREATE VIEW placements WITH (security_invoker) AS
SELECT id AS exercise_id, (
    SELECT json_build_object(
        'class', class_id, 'sheet_id', id, 'in_exam', minutes IS NOT NULL,
        'sheet', (SELECT count(*) FROM sheets AS other WHERE other.class_id = sheets.class_id AND other.id <= sheets.id
                  AND (other.minutes IS NULL) = (sheets.minutes IS NULL)),
        'exercise', (SELECT count(*) FROM exercises AS other WHERE other.sheet_id = sheets.id AND other.variant_of IS NULL
                     AND other.id <= coalesce(exercises.variant_of, exercises.id)))
    FROM sheets WHERE id = sheet_id
) AS document
FROM exercises;

-- A server draws from the module version, library and revision that it remembers. A null revision accepts any.
CREATE FUNCTION is_current_edition(module bigint, seen_version bigint, seen_library bigint, seen_revision bigint)
RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN EXISTS (SELECT FROM modules
                   WHERE id = module AND version_id = seen_version AND revision = coalesce(seen_revision, revision))
       AND seen_library IS NOT DISTINCT FROM (SELECT version_id FROM modules WHERE address = '');
END
$$;

-- Stores several practice attempts of a school, and their files, and returns those whose edition was current.
DROP FUNCTION start_attempts;
CREATE FUNCTION start_attempts(
    school bigint, ids uuid[], secret_hashes bytea[],
    module_ids bigint[], version_ids bigint[], library_ids bigint[], revisions bigint[],
    account_ids bigint[], seeds bigint[], requests jsonb[], states bytea[],
    file_owners uuid[], file_paths text[], file_contents bytea[]
) RETURNS uuid[] LANGUAGE plpgsql
-- Left to itself, PostgreSQL plans again for each length of the arrays.
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    stored uuid[];
BEGIN
    PERFORM enter_school(school);
    WITH started AS (
        INSERT INTO attempts (id, secret_hash, module_id, version_id, library_id, account_id,
                              registered, seed, parameters, state)
        SELECT id, secret_hash, module, version, library, account, false, seed, request, state
        FROM unnest(ids, secret_hashes, module_ids, version_ids, library_ids, revisions, account_ids, seeds, requests, states)
             AS seen (id, secret_hash, module, version, library, revision, account, seed, request, state)
        WHERE is_current_edition(module, version, library, revision)
        RETURNING id
    )
    SELECT coalesce(array_agg(id), '{}') INTO stored FROM started;
    IF cardinality(file_owners) > 0 THEN
        INSERT INTO attempt_files (attempt_id, path, content)
        SELECT * FROM unnest(file_owners, file_paths, file_contents) AS file (owner) WHERE owner = ANY (stored);
    END IF;
    RETURN stored;
END
$$;

-- Most schools have nowhere to send a grade.
CREATE OR REPLACE FUNCTION queue_grade() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM webhooks) THEN
        INSERT INTO deliveries (webhook_id, account_id, sheet_id)
        SELECT webhooks.id, NEW.account_id, sheet_id FROM webhooks, exercises WHERE exercises.id = NEW.exercise_id
        ON CONFLICT (school_id, webhook_id, account_id, sheet_id)
        DO UPDATE SET revision = deliveries.revision + 1, status = 'waiting', tries = 0, due_at = now();
    END IF;
    IF EXISTS (SELECT FROM lti_users WHERE account_id = NEW.account_id) THEN
        PERFORM queue_passback(NEW.account_id, NEW.exercise_id, NULL);
    END IF;
    RETURN NULL;
END
$$;

-- PL/pgSQL keeps its plans, which an SQL function does not.
CREATE OR REPLACE FUNCTION queue_passback(student bigint, exercise bigint, line_item bigint)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO deliveries (line_item_id, account_id, sheet_id)
    SELECT line_items.id, student, sheet_id
    FROM exercises JOIN line_items USING (sheet_id)
    JOIN lti_courses USING (class_id) JOIN lti_users USING (platform_id)
    WHERE exercises.id = exercise AND coalesce(exercise_id, exercise) = exercise AND account_id = student
      AND line_items.id = coalesce(line_item, line_items.id)
    ON CONFLICT (school_id, line_item_id, account_id)
    DO UPDATE SET revision = deliveries.revision + 1, status = 'waiting', tries = 0, due_at = now();
END
$$;

-- So that expiring visitors' attempts reads no one else's.
CREATE INDEX ON attempts (school_id, started_at) WHERE account_id IS NULL;

-- LZ4 compresses several times faster than the default, where PostgreSQL was built with it.
DO $$
BEGIN
    ALTER TABLE attempts ALTER state SET COMPRESSION lz4, ALTER previous_state SET COMPRESSION lz4,
                         ALTER page SET COMPRESSION lz4, ALTER first_page SET COMPRESSION lz4;
    ALTER TABLE attempt_steps ALTER page SET COMPRESSION lz4;
    ALTER TABLE attempt_files ALTER content SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
    NULL;
END
$$;
