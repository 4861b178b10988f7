-- What an exam tells its students and when, the versions that it runs, and who is sitting one.

ALTER TABLE sheets
    -- Whether a student sees each item's score at once.
    ADD shows_scores boolean NOT NULL DEFAULT true,
    -- Whether students see the answers although the exam has not closed.
    ADD answers_released boolean NOT NULL DEFAULT false;

-- Set for the items of an exam that has left the draft stage. Without a library, an item takes the current one.
ALTER TABLE exercises
    ADD pinned_version bigint,
    ADD pinned_library bigint,
    ADD FOREIGN KEY (school_id, pinned_version) REFERENCES versions DEFERRABLE INITIALLY DEFERRED,
    ADD FOREIGN KEY (school_id, pinned_library) REFERENCES versions DEFERRABLE INITIALLY DEFERRED;

-- Gives these modules' current versions to the exam items that need one. Raising a module's revision tells every
-- server that it is now in an exam.
CREATE FUNCTION pin_exam_items(module_ids bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    pinned bigint[];
BEGIN
    WITH items AS (
        UPDATE exercises SET pinned_version = version_id,
            pinned_library = (SELECT version_id FROM modules WHERE school_id = current_school() AND address = '')
        FROM modules, sheets
        WHERE exercises.school_id = current_school() AND module_id = ANY (module_ids) AND pinned_version IS NULL
          AND (modules.school_id, modules.id) = (exercises.school_id, module_id) AND playable
          AND (sheets.school_id, sheets.id) = (exercises.school_id, sheet_id) AND minutes IS NOT NULL AND status <> 'draft'
        RETURNING module_id
    )
    SELECT array_agg(module_id) INTO pinned FROM items;
    UPDATE modules SET revision = revision + 1 WHERE school_id = current_school() AND id IN (
        SELECT id FROM modules WHERE school_id = current_school() AND id = ANY (pinned) ORDER BY id FOR NO KEY UPDATE);
END
$$;

-- Whether practising a module may be refused to someone. If not, a visitor's draw needs no further question.
CREATE FUNCTION is_guarded(module modules) RETURNS boolean LANGUAGE sql STABLE
RETURN module.audience <> 'school' OR EXISTS (SELECT FROM exercises WHERE module_id = module.id AND pinned_version IS NOT NULL);

-- The sheets and exams that someone may still work on, by their status and dates. Windows may close more of them.
CREATE VIEW open_sheets WITH (security_invoker) AS
SELECT id, class_id, title, minutes IS NOT NULL AS is_exam FROM sheets
WHERE status = 'active' AND (coalesce(closes_at > now(), true) OR EXISTS (
          SELECT FROM group_terms WHERE sheet_id = sheets.id AND assigned AND coalesce(group_terms.closes_at > now(), true)))
   OR status IN ('active', 'expired') AND EXISTS (SELECT FROM arrangements WHERE sheet_id = sheets.id AND extended_to > now());

-- The sittings that have time left. The exam's dates may have ended some of them.
CREATE INDEX ON sittings (school_id, account_id) WHERE NOT handed_in;
CREATE VIEW running_sittings WITH (security_invoker) AS
SELECT id, sheet_id, account_id FROM sittings
WHERE NOT handed_in AND now() < started_at + interval '1 minute' * (
    SELECT minutes * (SELECT extra_time FROM members WHERE class_id = sheets.class_id AND account_id = sittings.account_id)
    FROM sheets WHERE id = sheet_id);

CREATE OR REPLACE VIEW sheet_documents WITH (security_invoker) AS
SELECT id, class_id, status, json_build_object(
    'id', id, 'title', title, 'description', description, 'status', status,
    'weight', weight, 'formula', formula, 'indicator', indicator,
    'schedule', json_build_object('opens_at', epoch(opens_at), 'closes_at', epoch(closes_at), 'window', access),
    'exam', CASE WHEN minutes IS NOT NULL THEN json_build_object(
        'minutes', minutes, 'sittings', sittings, 'bonus', bonus, 'course_threshold', course_threshold,
        'cut_times', ARRAY(SELECT epoch(cut) FROM unnest(cut_times) AS cut ORDER BY cut),
        'shows_scores', shows_scores, 'answers_released', answers_released,
        'last_extension', (SELECT epoch(max(extended_to)) FROM arrangements WHERE sheet_id = sheets.id)) END,
    'exercises', ARRAY(
        SELECT json_build_object(
            'id', id, 'title', title, 'module', (SELECT address FROM modules WHERE id = module_id),
            'parameters', parameters, 'required', required, 'weight', weight,
            'prerequisites', prerequisites, 'variant_of', variant_of,
            'pin', CASE WHEN pinned_version IS NOT NULL THEN
                json_build_object('version', pinned_version, 'library', pinned_library) END)
        FROM exercises WHERE sheet_id = sheets.id ORDER BY id),
    'groups', ARRAY(
        SELECT json_build_object(
            'name', group_name, 'assigned', assigned, 'demands', demands,
            'schedule', json_build_object('opens_at', epoch(opens_at), 'closes_at', epoch(closes_at), 'window', access))
        FROM group_terms WHERE sheet_id = sheets.id)
) AS document
FROM sheets;

DO $$
DECLARE
    school bigint;
BEGIN
    PERFORM set_config('ardoise.school', '0', true);
    FOREACH school IN ARRAY ARRAY(SELECT id FROM schools) LOOP
        PERFORM set_config('ardoise.school', school::text, true);
        PERFORM pin_exam_items(ARRAY(SELECT id FROM modules WHERE school_id = school));
    END LOOP;
    PERFORM set_config('ardoise.school', '', true);
END
$$;
