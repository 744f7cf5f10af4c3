-- The methods, and what the rest of the SQL needs to know about each. A test checks this list against algo.Methods.

CREATE OR REPLACE VIEW matchday.methods AS
SELECT * FROM (VALUES
    (1, 'two_stage', false, false, false,
     'Usually places more than a lottery, in seconds. A tie may go to whoever has fewer other choices.'),
    (2, 'largest', false, true, false,
     'Searches on for the most places, which may take a minute. A tie goes to whoever lets the most be placed.'),
    (3, 'lottery', true, false, false,
     'The draw alone settles ties. It usually places fewer, but a shorter list wins no tie.'),
    (4, 'waitlist', true, false, false,
     'For after offers are out: gives each free seat to the head of its waiting list.'),
    (5, 'best_choices', false, true, true,
     'Places the most, and then gives the best choices overall. It suits programs that rank nobody.')
) AS method (position, method, follows_draw, searches, counts_choices, summary);
COMMENT ON VIEW matchday.methods IS 'The methods that submit and schedule take.';
COMMENT ON COLUMN matchday.methods.follows_draw IS
    'The lottery order alone settles ties, so the method ignores the option proposals.';
COMMENT ON COLUMN matchday.methods.searches IS
    'The method starts from the two-stage result and searches for a better one, within the option effort.';
COMMENT ON COLUMN matchday.methods.counts_choices IS
    'After placing as many as it can, the method makes the sum of the choice numbers small.';

CREATE OR REPLACE FUNCTION matchday_private.follows_draw(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT follows_draw FROM matchday.methods WHERE method = name);

CREATE OR REPLACE FUNCTION matchday_private.searches(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT searches FROM matchday.methods WHERE method = name);

CREATE OR REPLACE FUNCTION matchday_private.counts_choices(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT counts_choices FROM matchday.methods WHERE method = name);
