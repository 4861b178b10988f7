-- A new attempt's file may name the module's file that it stands for, so that no picture travels to be recognised.
DROP FUNCTION start_attempts;
CREATE FUNCTION start_attempts(
    school bigint, ids uuid[], secret_hashes bytea[],
    module_ids bigint[], version_ids bigint[], library_ids bigint[], revisions bigint[],
    account_ids bigint[], seeds bigint[], requests jsonb[], states bytea[],
    file_owners uuid[], file_paths text[], file_contents bytea[], file_originals text[] DEFAULT '{}'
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
        INSERT INTO attempt_files (attempt_id, path, content, digest)
        SELECT owner, path, content,
               (SELECT digest FROM version_files
                WHERE version_id = version_ids[array_position(ids, owner)] AND version_files.path = original)
        FROM unnest(file_owners, file_paths, file_contents, file_originals) AS file (owner, path, content, original)
        WHERE owner = ANY (stored);
    END IF;
    RETURN stored;
END
$$;
