-- Attempts: one draw of a module, and every request made on it.

-- There is no foreign key to the school, module or versions: checking one locks its row, and a
-- whole class starts the same exercise at once. start_attempt checks them instead.
CREATE TABLE attempts (
    school_id bigint NOT NULL,
    id uuid NOT NULL,
    secret_hash bytea NOT NULL,
    module_id bigint NOT NULL,
    version_id bigint NOT NULL,
    library_id bigint,
    -- Null for a visitor.
    account_id bigint,
    -- Null for free practice.
    exercise_id bigint,
    -- Whether the draw enters the student's figures.
    registered boolean NOT NULL,
    -- The first request; attempt_steps has the others.
    seed bigint NOT NULL,
    parameters jsonb NOT NULL,
    steps integer NOT NULL DEFAULT 0,
    -- The engine's state and the last page, as JSON. Scripts can make a NUL, which jsonb refuses.
    state bytea,
    page bytea,
    -- Recognises the last request if it is sent again.
    request_hash bytea,
    hinted boolean NOT NULL DEFAULT false,
    score double precision CHECK (score BETWEEN -10 AND 10),
    -- Set when the score enters the student's figures.
    counted_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (school_id, id),
    FOREIGN KEY (school_id, account_id) REFERENCES accounts ON DELETE CASCADE,
    FOREIGN KEY (school_id, exercise_id) REFERENCES exercises ON DELETE SET NULL (exercise_id)
);
CREATE INDEX ON attempts (school_id, exercise_id, account_id) WHERE exercise_id IS NOT NULL;
CREATE INDEX ON attempts (school_id, account_id) WHERE account_id IS NOT NULL;

CREATE TABLE attempt_steps (
    school_id bigint NOT NULL,
    attempt_id uuid NOT NULL,
    number integer NOT NULL,
    seed bigint NOT NULL,
    -- As typed: an array of [name, value].
    parameters jsonb NOT NULL,
    score double precision,
    sent_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (school_id, attempt_id, number),
    FOREIGN KEY (school_id, attempt_id) REFERENCES attempts ON DELETE CASCADE
);

CREATE TABLE attempt_files (
    school_id bigint NOT NULL,
    attempt_id uuid NOT NULL,
    path text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (school_id, attempt_id, path),
    FOREIGN KEY (school_id, attempt_id) REFERENCES attempts ON DELETE CASCADE
);

CALL separate_schools('attempts', 'attempt_steps', 'attempt_files');

-- Stores a new attempt in one round trip. A server draws from what it remembers of the module;
-- if that is no longer current, nothing is stored and the result is false.
-- A null seen_revision accepts any.
CREATE FUNCTION start_attempt(
    school bigint, attempt uuid, secret_hash bytea,
    module bigint, seen_version bigint, seen_library bigint, seen_revision bigint,
    account bigint, exercise bigint, registered boolean,
    seed bigint, parameters jsonb, state bytea, page bytea
) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    PERFORM enter_school(school);
    INSERT INTO attempts (id, secret_hash, module_id, version_id, library_id, account_id, exercise_id,
                          registered, seed, parameters, state, page)
    SELECT attempt, secret_hash, module, seen_version, seen_library, account, exercise,
           registered, seed, parameters, state, page
    FROM modules
    WHERE id = module AND version_id = seen_version AND revision = coalesce(seen_revision, revision)
      AND seen_library IS NOT DISTINCT FROM (SELECT version_id FROM modules WHERE address = '');
    RETURN FOUND;
END
$$;
