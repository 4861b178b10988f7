-- The index for the search of single exercises. A job fills it for the modules that are already here.

-- One row for each module that has been indexed.
CREATE TABLE search_listings (
    school_id bigint NOT NULL,
    module_id bigint NOT NULL,
    version_id bigint NOT NULL,
    -- These three are empty for a script module. An exercise's place in them counts from 1.
    names text[] NOT NULL,
    titles text[] NOT NULL,
    -- In words.
    title_lengths integer[] NOT NULL,
    PRIMARY KEY (school_id, module_id),
    FOREIGN KEY (school_id, module_id) REFERENCES modules ON DELETE CASCADE
);

-- Under row-level security, only leakproof operators may use an index. Those of a btree are, and `@@` and `%` are not.
CREATE TABLE search_words (
    school_id bigint NOT NULL,
    stem text COLLATE "C" NOT NULL,
    module_id bigint NOT NULL,
    -- The exercises that have the word. Place 0 is the module itself.
    places integer[] NOT NULL,
    -- For each place, a bit for each field that has it.
    fields smallint[] NOT NULL,
    PRIMARY KEY (school_id, stem, module_id),
    FOREIGN KEY (school_id, module_id) REFERENCES search_listings ON DELETE CASCADE
);
CREATE INDEX ON search_words (school_id, module_id);

CALL separate_schools('search_listings', 'search_words');
