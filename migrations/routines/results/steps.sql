-- The steps in which a program with reserves fills its seats, by name. A result stores the step of each reserved seat,
-- and NULL for an open seat. The planner replaces each of these calls by its number.

-- Each reserve that is not on_top takes members of its category.
CREATE OR REPLACE FUNCTION matchday_private.minimum_step() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 1;

-- The open seats take any applicant.
CREATE OR REPLACE FUNCTION matchday_private.open_step() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 2;

-- Each reserve that is on_top takes members of its category.
CREATE OR REPLACE FUNCTION matchday_private.on_top_step() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 3;

-- Reserved seats that are still empty take any applicant, unless they are exclusive. So a reserved seat went to a
-- member of its category if its step is lower than this one.
CREATE OR REPLACE FUNCTION matchday_private.leftover_step() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 4;

-- This marks an exclusive seat that had been promised to someone outside its category. No newcomer is placed in it.
CREATE OR REPLACE FUNCTION matchday_private.outsider_step() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 5;
