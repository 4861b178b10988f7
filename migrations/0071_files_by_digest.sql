-- Without it, erasing or replacing a school reads all its files for each of its blobs.
CREATE INDEX ON version_files (school_id, digest);
