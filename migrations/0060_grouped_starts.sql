-- Stores several new attempts of a school, and their files, in one statement, and returns those stored.
-- The server draws from the module version, library and revision that it remembers: an attempt for
-- which they are no longer current is left out. A null revision accepts any.
DROP FUNCTION start_attempt;

CREATE FUNCTION start_attempts(
    school bigint, ids uuid[], secret_hashes bytea[],
    module_ids bigint[], version_ids bigint[], library_ids bigint[], revisions bigint[],
    account_ids bigint[], exercise_ids bigint[], registrations boolean[],
    seeds bigint[], requests jsonb[], states bytea[], pages bytea[],
    file_owners uuid[], file_paths text[], file_contents bytea[]
) RETURNS uuid[] LANGUAGE plpgsql
-- Left to itself, PostgreSQL plans again for each length of the arrays.
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    stored uuid[];
BEGIN
    PERFORM enter_school(school);
    WITH started AS (
        INSERT INTO attempts (id, secret_hash, module_id, version_id, library_id, account_id, exercise_id,
                              registered, seed, parameters, state, page)
        SELECT id, secret_hash, module, version, library, account, exercise, registered, seed, request, state, page
        FROM unnest(ids, secret_hashes, module_ids, version_ids, library_ids, revisions, account_ids, exercise_ids,
                    registrations, seeds, requests, states, pages)
             AS seen (id, secret_hash, module, version, library, revision, account, exercise,
                      registered, seed, request, state, page)
        WHERE (SELECT version_id = seen.version AND revision = coalesce(seen.revision, revision)
               FROM modules WHERE id = seen.module)
          AND library IS NOT DISTINCT FROM (SELECT version_id FROM modules WHERE address = '')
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
