-- From here on, functions, views, triggers and grants live in the folder routines, and are replaced in place.
-- Numbered migrations hold only tables, types, indexes and data.

CREATE TABLE matchday_private.applied_routines (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    revision    integer NOT NULL,
    checksum    text NOT NULL, -- of the files
    definitions text NOT NULL  -- a checksum of what they made, as the catalog shows it
);
-- A worker must be able to tell that the routines, and with them its other grants, are still to come.
GRANT SELECT ON matchday_private.applied_routines TO matchday_auditor, matchday_officer, matchday_worker;

-- Those grants now cover River's new tables. Default privileges name the owner, whom a restore may not find.
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river REVOKE ALL ON TABLES FROM matchday_worker;
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river REVOKE ALL ON SEQUENCES FROM matchday_worker;

INSERT INTO matchday_private.applied_migrations VALUES (7);
