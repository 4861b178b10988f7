-- The variants that are printed follow from it, so a student cannot work theirs out beforehand.

ALTER TABLE sheets ADD paper_key uuid NOT NULL DEFAULT gen_random_uuid();
