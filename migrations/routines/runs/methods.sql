-- The methods, and what the rest of the SQL needs to know of each. A test holds this list to algo.Methods.

CREATE OR REPLACE VIEW matchday.methods AS
SELECT * FROM (VALUES
    (1, 'two_stage', false, false),
    (2, 'largest',   false, true),
    (3, 'lottery',   true,  false),
    (4, 'waitlist',  true,  false)
) AS method (position, method, follows_draw, searches);
COMMENT ON VIEW matchday.methods IS 'The methods that submit and schedule take.';
COMMENT ON COLUMN matchday.methods.follows_draw IS 'The lottery order alone settles ties, so it ignores proposals.';
COMMENT ON COLUMN matchday.methods.searches IS 'It searches on from the two-stage result, within effort.';

CREATE OR REPLACE FUNCTION matchday_private.follows_draw(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT follows_draw FROM matchday.methods WHERE method = name);

CREATE OR REPLACE FUNCTION matchday_private.searches(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT searches FROM matchday.methods WHERE method = name);
