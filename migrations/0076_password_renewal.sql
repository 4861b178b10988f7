-- Who may give a student a new password, besides administrators.

-- Whether any of a student's teachers may.
ALTER TABLE schools ADD teachers_renew_passwords boolean NOT NULL DEFAULT false;

-- The teacher who made the account.
ALTER TABLE accounts
    ADD creator_id bigint,
    ADD FOREIGN KEY (school_id, creator_id) REFERENCES accounts ON DELETE SET NULL (creator_id);
CREATE INDEX ON accounts (school_id, creator_id) WHERE creator_id IS NOT NULL;

-- Importing a class list makes its accounts and its line of the audit log in one transaction, so at one instant.
DO $$
DECLARE
    school bigint;
BEGIN
    PERFORM set_config('ardoise.school', '0', true);
    FOREACH school IN ARRAY ARRAY(SELECT id FROM schools) LOOP
        PERFORM set_config('ardoise.school', school::text, true);
        UPDATE accounts SET creator_id = teacher.id
        FROM audit_log JOIN accounts AS teacher ON (teacher.school_id, teacher.login) = (audit_log.school_id, actor)
        WHERE accounts.school_id = school AND audit_log.school_id = school
          AND action = 'roster-imported' AND done_at = accounts.created_at;
    END LOOP;
    PERFORM set_config('ardoise.school', '', true);
END
$$;
