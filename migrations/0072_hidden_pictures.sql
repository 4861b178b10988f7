-- A module hides a picture's name by making it a file of the attempt. Such a file points to the module's own.
ALTER TABLE attempt_files
    ADD digest bytea,
    ADD FOREIGN KEY (school_id, digest) REFERENCES blobs DEFERRABLE INITIALLY DEFERRED;
CREATE INDEX ON attempt_files (school_id, digest) WHERE digest IS NOT NULL;

CREATE FUNCTION point_to_blob() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    sought bytea := sha256(NEW.content);
BEGIN
    NEW.digest := (SELECT digest FROM blobs WHERE school_id = NEW.school_id AND digest = sought);
    IF NEW.digest IS NOT NULL THEN
        NEW.content := '';
    END IF;
    RETURN NEW;
END
$$;

-- Drawings are SVG, and new at each draw.
CREATE TRIGGER point_to_blob BEFORE INSERT ON attempt_files FOR EACH ROW
WHEN (length(NEW.content) > 2000 AND NEW.path NOT LIKE '%.svg')
EXECUTE FUNCTION point_to_blob();

CREATE VIEW attempt_contents WITH (security_invoker) AS
SELECT attempt_id, path, coalesce((SELECT content FROM blobs WHERE digest = file.digest), content) AS content
FROM attempt_files AS file;
