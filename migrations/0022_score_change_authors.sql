-- Erasing a teacher's account also erases their name from the scores that they changed.

ALTER TABLE score_changes
    DROP author,
    ADD author_id bigint,
    ADD FOREIGN KEY (school_id, author_id) REFERENCES accounts ON DELETE SET NULL (author_id);
