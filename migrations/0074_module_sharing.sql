-- Who owns a module, and who may find it outside the work that it is assigned in.

CREATE TYPE module_audience AS ENUM ('owner', 'teachers', 'school');

ALTER TABLE modules
    ADD audience module_audience NOT NULL DEFAULT 'school',
    -- Without an owner, only administrators change it.
    ADD owner_id bigint,
    -- The module that it is a teacher's copy of.
    ADD original_id bigint,
    ADD FOREIGN KEY (school_id, owner_id) REFERENCES accounts ON DELETE SET NULL (owner_id),
    ADD FOREIGN KEY (school_id, original_id) REFERENCES modules ON DELETE SET NULL (original_id);
CREATE INDEX ON exercises (school_id, module_id);

-- A visitor has no account, and a student's role. A private module is also seen by the teachers of a class that has it.
CREATE FUNCTION may_see(module modules, account bigint, role account_role) RETURNS boolean LANGUAGE sql STABLE
RETURN module.audience = 'school' OR role >= 'administrator' OR role = 'teacher' AND (
    module.audience = 'teachers' OR coalesce(module.owner_id = account, false) OR EXISTS (
        SELECT FROM exercises JOIN sheets ON sheets.id = sheet_id JOIN members USING (class_id)
        WHERE module_id = module.id AND account_id = account AND teaches));

-- What was written in the browser goes to its first author, and a WIMS class's exercises to its first teacher.
DO $$
DECLARE
    school bigint;
BEGIN
    PERFORM set_config('ardoise.school', '0', true);
    FOREACH school IN ARRAY ARRAY(SELECT id FROM schools) LOOP
        PERFORM set_config('ardoise.school', school::text, true);
        UPDATE modules SET owner_id = (
            SELECT id FROM accounts WHERE school_id = school AND role <> 'student' AND login = (
                SELECT author FROM versions WHERE school_id = school AND address = modules.address ORDER BY id LIMIT 1))
        WHERE school_id = school AND address LIKE 'local/%';
        UPDATE modules SET owner_id = (
            SELECT min(account_id) FROM wims_classes JOIN members USING (school_id, class_id)
            WHERE school_id = school AND module = modules.address AND teaches)
        WHERE school_id = school AND address IN (SELECT module FROM wims_classes WHERE school_id = school);
    END LOOP;
    PERFORM set_config('ardoise.school', '', true);
END
$$;
