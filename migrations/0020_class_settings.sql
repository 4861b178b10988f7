-- The school's time zone, and what a teacher sets for a whole class or for one student.

ALTER TABLE schools ADD time_zone text NOT NULL DEFAULT 'UTC';

CREATE FUNCTION epoch(moment timestamptz) RETURNS double precision LANGUAGE sql STABLE PARALLEL SAFE
RETURN date_part('epoch', moment);

ALTER TABLE classes
    -- Null while nobody may join.
    ADD join_code text,
    ADD UNIQUE (school_id, join_code),
    -- What grades are out of.
    ADD scale double precision NOT NULL DEFAULT 10 CHECK (scale BETWEEN 1 AND 1000),
    -- The share of the teacher's own marks in the overall grade.
    ADD manual_percent double precision NOT NULL DEFAULT 0 CHECK (manual_percent BETWEEN 0 AND 100),
    ADD allows_suspension boolean NOT NULL DEFAULT true,
    -- Whether an exam is answered only from the address that started it.
    ADD checks_address boolean NOT NULL DEFAULT true,
    -- Windows in WIMS's notation. Work counts inside the first and outside the second.
    ADD allowed text NOT NULL DEFAULT '',
    ADD excepted text NOT NULL DEFAULT '';

-- Multiplies the duration of exams.
ALTER TABLE members ADD extra_time double precision NOT NULL DEFAULT 1 CHECK (extra_time BETWEEN 1 AND 10);
