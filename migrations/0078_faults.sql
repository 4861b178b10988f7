-- Faults of modules: those that a job finds after each change, and those that students meet.

ALTER TABLE modules
    -- Whether `faults` holds for the current version, library and trust.
    ADD is_checked boolean NOT NULL DEFAULT false,
    ADD faults jsonb NOT NULL DEFAULT '[]';
CREATE INDEX ON modules (school_id, id) WHERE playable AND NOT is_checked;

-- The latest one of each student on each exercise.
CREATE TABLE met_faults (
    school_id bigint NOT NULL REFERENCES schools ON DELETE CASCADE,
    exercise_id bigint NOT NULL,
    account_id bigint NOT NULL,
    seed bigint NOT NULL,
    cause text NOT NULL,
    times integer NOT NULL DEFAULT 1,
    met_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (school_id, exercise_id, account_id),
    FOREIGN KEY (school_id, exercise_id) REFERENCES exercises ON DELETE CASCADE,
    FOREIGN KEY (school_id, account_id) REFERENCES accounts ON DELETE CASCADE
);
CREATE INDEX ON met_faults (school_id, account_id);
CALL separate_schools('met_faults');

-- A fault stopped this draw. Unless it gets a score after all, it is no try.
ALTER TABLE attempts ADD is_excused boolean NOT NULL DEFAULT false;
DROP INDEX attempts_school_id_exercise_id_account_id_counted_at_score__idx;
CREATE INDEX attempts_for_grades ON attempts (school_id, exercise_id, account_id, counted_at)
    INCLUDE (score, hinted, is_excused) WHERE registered;
