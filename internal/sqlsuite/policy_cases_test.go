package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

const englishPolicy = `
	INSERT INTO matchday.measures VALUES ('r', 'distance', 'metres');
	INSERT INTO matchday.priority_groups (round, position, name, categories, order_by) VALUES
	    ('r', 1, 'Children in care', '{in_care}', '{distance}'),
	    ('r', 2, 'Siblings in the catchment area', '{sibling,catchment}', '{distance}'),
	    ('r', 3, 'The catchment area', '{catchment}', '{distance}'),
	    ('r', 4, 'All others', '{}', '{distance}')`

// withFacts loads each applicant's distance and categories, written as in "a 900 catchment, b 100". A distance of "-"
// is NULL.
func withFacts(s sqltest.Season, facts string) {
	s.Exec(`WITH fact AS (SELECT string_to_array(line, ' ') AS words FROM string_to_table($1, ', ') AS line),
		     distances AS (INSERT INTO matchday.applicant_measures
		                   SELECT 'r', words[1], 'distance', nullif(words[2], '-')::numeric FROM fact)
		INSERT INTO matchday.applicant_categories SELECT 'r', words[1], unnest(words[3:]) FROM fact`, facts)
}

// englishSchool loads a round with englishPolicy and the facts of withFacts.
func englishSchool(t *testing.T, notation, facts string) sqltest.Season {
	s := sqltest.NewSeason(t, notation)
	s.Exec(englishPolicy)
	withFacts(s, facts)
	return s
}

func twoSeats(t *testing.T) sqltest.Season {
	return englishSchool(t, "a: Oak; b: Oak; c: Oak; d: Oak; Oak[2]:",
		"a 900 catchment, b 100, c 50 sibling, d 950 sibling catchment")
}

func TestGroupsComeBeforeDistance(t *testing.T) {
	t.Parallel()
	s := twoSeats(t)
	for _, method := range seasonMethods {
		run := s.Run("'r', '" + method + "'")
		require.Equal(t, "a Oak, b -, c -, d Oak", s.Places(run))
		require.Equal(t, "c 3, b 4",
			s.Text(`SELECT applicant, program_rank FROM matchday.waitlists WHERE run_id = $1 ORDER BY position`, run))
	}
	require.Equal(t, []string{
		"d Siblings in the catchment area {distance} {950} 1", "a The catchment area {distance} {900} 2",
		"c All others {distance} {50} 3", "b All others {distance} {100} 4",
	}, s.Rows(`SELECT applicant, priority_group, measures, measure_values, rank FROM matchday.priorities
		WHERE run_id = 2 ORDER BY rank`))
	require.Equal(t, []string{
		"1 Children in care 0 0 - 0", "2 Siblings in the catchment area 1 1 {950} 0",
		"3 The catchment area 1 1 {900} 0", "4 All others 2 0 - 2",
	}, s.Rows(`SELECT position, priority_group, applications, placed, last_values, waiting FROM matchday.allocations
		WHERE run_id = 2 ORDER BY 1`))
	require.Equal(t, "2 The catchment area {distance} {900}",
		s.Text(`SELECT cutoff, cutoff_group, cutoff_measures, cutoff_values FROM matchday.cutoffs WHERE run_id = 2`))
	require.Equal(t, "below_cutoff Oak filled every seat, and the last went to the group 'The catchment area', at a "+
		"distance of 900 metres. c is in the group 'All others', which comes later.", explained(s, 2, "c"))
	require.Equal(t, "placed a has a place at Oak. a is in the group 'The catchment area', at a distance of 900 "+
		"metres.", explained(s, 2, "a"))
	require.Equal(t, "a 2 2 placed, b 4 2 below_cutoff, c 3 2 below_cutoff, d 1 2 placed",
		s.Text(`SELECT applicant, program_rank, cutoff, outcome FROM matchday.outcomes(2)`))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestSomeoneInNoGroupReadsThatTheyDidNotMeetTheConditions(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: Oak; b: Oak; Oak[2]:")
	s.Exec(`INSERT INTO matchday.priority_groups VALUES ('r', 'Oak', 1, 'Passed the exam', '{passed_exam}');
		INSERT INTO matchday.applicant_categories VALUES ('r', 'b', 'passed_exam')`)
	s.Offer("two_stage")
	const reason = "a did not meet the conditions for a place at Oak, which admits only those in the group " +
		"'Passed the exam'."
	require.Equal(t, "b Oak", s.Seats())
	require.Equal(t, "1", s.Text(`SELECT pairs FROM matchday.runs`))
	require.Equal(t, "not_ranked "+reason, explained(s, 1, "a"))
	require.Equal(t, "On TODAY, "+reason, s.Reason("a", "Oak"))

	s.Exec(`INSERT INTO matchday.applicant_categories VALUES ('r', 'a', 'passed_exam', 'Oak')`)
	require.Equal(t, "Oak pending -", s.Standing("a"))
	s.Offer("waitlist")
	require.Equal(t, "a Oak, b Oak", s.Seats())
}

func TestACorrectedDistanceReordersTheWaitingListAtTheNextRun(t *testing.T) {
	t.Parallel()
	s := twoSeats(t)
	s.Offer("lottery")
	s.Automate()
	require.Equal(t, "c, b", s.Text(waitingToday))
	s.Exec(`UPDATE matchday.applicant_measures SET value = 10 WHERE applicant = 'b'`)
	require.Equal(t, "b is 2nd on the waiting list for Oak. On TODAY, its seats went to applicants whom it ranked "+
		"ahead of b. b was in the group 'All others', at a distance of 100 metres; those details have changed since.",
		s.Reason("b", "Oak"))
	s.Night()
	require.Equal(t, "b, c", s.Text(waitingToday))
	require.Contains(t, s.Reason("b", "Oak"), "b is in the group 'All others', at a distance of 10 metres.")
	require.Equal(t, "applicant_measures changed b - distance: value 100 10",
		s.Text(`SELECT * FROM matchday.compare_input(1, 2)`))

	s.Exec(`UPDATE matchday.priority_groups SET position = 0 WHERE position = 3`)
	require.Equal(t, "priority_groups changed - - The catchment area: position 3 0",
		s.Text(`SELECT * FROM matchday.compare_input(2, $1)`, s.Run("'r', 'waitlist'")))
}

func TestStandingNamesTheLastAdmittedGroupOnlyIfFiveWereAdmittedInIt(t *testing.T) {
	t.Parallel()
	s := englishSchool(t, "a: Oak; b: Oak; c: Oak; d: Oak; e: Oak; f: Oak; g: Oak; h: Oak; i: Oak; j: Oak; Oak[6]:",
		"a 7000 in_care, b 100 catchment, c 200 catchment, d 300 catchment, e 400 catchment, f 850 catchment, "+
			"g 850.0 catchment, h 910 catchment, i - catchment, j 5")
	s.Exec(`SELECT matchday.publish($1)`, s.Run("'r', 'lottery'"))
	const last = " on the waiting list for Oak. On TODAY its last place went to the group 'The catchment area', " +
		"at a distance of 850 metres. "
	for applicant, want := range map[string]string{
		"g": "g is 1st" + last + "g is in that group too, at 850.0 metres. " +
			"g was tied for that place, and had position 7 in the lottery that decided.",
		"h": "h is 2nd" + last + "h is in that group, at 910 metres.",
		"i": "i is 3rd" + last + "i is in that group, with no distance on record.",
		"j": "j is 4th" + last + "j is in the group 'All others', which comes later.",
	} {
		require.Equal(t, want, s.Reason(applicant, "Oak"))
	}
	require.Contains(t, explained(s, 1, "h"), "h is in that group, at 910 metres, and a lower distance comes first.")
	require.Contains(t, explained(s, 1, "i"), "with no distance on record, and such applicants come last.")
	require.Contains(t, explained(s, 1, "g"), "but more applicants were tied than there were seats left. The lottery")

	s.Exec(`UPDATE matchday.programs SET capacity = 5;
		UPDATE matchday.applicant_measures SET value = 400 WHERE applicant = 'f'`)
	s.Offer("lottery")
	require.Equal(t, "j is 5th on the waiting list for Oak. On TODAY, its seats went to applicants whom it ranked "+
		"ahead of j. j is in the group 'All others', at a distance of 5 metres.", s.Reason("j", "Oak"))
	require.NotContains(t, s.Reason("f", "Oak"), "catchment", "a tie would name the group of the last one admitted")

	s.Exec(`SELECT matchday.offer_by_hand('r', 'h', 'Oak', 'Appeal')`)
	require.Equal(t, "{f,g}", s.Text(`SELECT passed_over FROM matchday.timeline WHERE event = 'offered_by_hand'`))
	s.Offer("waitlist")
	require.NotContains(t, s.Reason("j", "Oak"), "catchment", "a seat given by hand is not one of the five")
}

func TestAReasonListsTheMeasuresUpToTheOneThatDecided(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X:")
	s.Exec(`INSERT INTO matchday.measures VALUES ('r', 'exam score', NULL, true), ('r', 'distance', 'km', false);
		INSERT INTO matchday.priority_groups VALUES ('r', NULL, 1, 'St Mary''s pupils', '{}', '{exam score,distance}');
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'of no account');
		INSERT INTO matchday.applicant_measures VALUES ('r', 'a', 'exam score', 80, NULL),
		    ('r', 'b', 'exam score', 9, NULL), ('r', 'b', 'exam score', 80, 'X'), ('r', 'c', 'exam score', 71.5, NULL),
		    ('r', 'a', 'distance', 1.5, 'X'), ('r', 'b', 'distance', 2, 'X'), ('r', 'c', 'distance', 1, 'X')`)
	run := s.Run("'r'")
	const last = "below_cutoff X filled every seat, and the last went to the group 'St Mary's pupils', at an exam " +
		"score of 80"
	require.Equal(t, last+" and a distance of 1.5 km. b is in that group, at an exam score of 80 and a distance of "+
		"2 km, and a lower distance comes first.", explained(s, run, "b"))
	require.Equal(t, last+". c is in that group, at an exam score of 71.5, and a higher exam score comes first.",
		explained(s, run, "c"))
}

// twoGrades loads a school with two grades that are matched in turns, Oak5 first. s1 and s2 are siblings, and r lives
// nearer than s2.
func twoGrades(t *testing.T) sqltest.Season {
	s := sqltest.NewSeason(t, "s1: Oak5; s2: Oak1; r: Oak1; Oak5:; Oak1:")
	s.Exec(`UPDATE matchday.applicants SET lottery_number = NULL;
		INSERT INTO matchday.measures VALUES ('r', 'distance', 'metres');
		INSERT INTO matchday.priority_groups (round, position, name, categories, order_by)
		VALUES ('r', 1, 'Siblings', '{sibling_placed}', '{distance}'), ('r', 2, 'All others', '{}', '{distance}');
		INSERT INTO matchday.institutions VALUES ('r', 'Oak5', 'Oak', 0), ('r', 'Oak1', 'Oak', 1);
		INSERT INTO matchday.families VALUES ('r', 's1', 's'), ('r', 's2', 's')`)
	withFacts(s, "s1 900, s2 900, r 100")
	return s
}

func TestASiblingsPlaceInAnEarlierTurnGivesPriority(t *testing.T) {
	t.Parallel()
	s := twoGrades(t)
	for _, method := range seasonMethods {
		require.Equal(t, "r -, s1 Oak5, s2 Oak1", s.Places(s.Run("'r', '"+method+"'")), method)
	}
	require.Equal(t, "r All others, s1 All others, s2 Siblings",
		s.Text(`SELECT applicant, priority_group FROM matchday.priorities WHERE run_id = 1 ORDER BY 1`))
	s.Exec(`SELECT matchday.copy_round(2, 'copy')`)
	require.Equal(t, "1", s.Text(`SELECT count(DISTINCT (input_hash, result_hash)) FROM matchday.runs
		WHERE run_id IN (2, $1)`, s.Run("'copy'")))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestASiblingsOfferLiftsTheOtherUpTheListUntilItEnds(t *testing.T) {
	t.Parallel()
	s := twoGrades(t)
	s.Exec(`UPDATE matchday.institutions SET turn = 1 - turn`)
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'q', 'Oak1', 1)`)
	withFacts(s, "q 500")
	s.Offer("two_stage")
	s.Automate()
	require.Equal(t, "r Oak1, s1 Oak5", s.Seats())
	require.Equal(t, "q, s2", s.Text(waitingToday))
	require.Contains(t, s.Reason("s2", "Oak1"), "s2 was in the group 'All others'")
	s.Night()
	require.Equal(t, "s2, q", s.Text(waitingToday))
	require.Contains(t, s.Reason("s2", "Oak1"),
		"s2 is 1st on the waiting list for Oak1. On TODAY, Oak1 had no seats left")
	s.Respond("s1", "Oak5", "decline")
	s.Night()
	require.Equal(t, "q, s2", s.Text(waitingToday))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestNobodyIsTheirOwnSiblingWhileTheyKeepASeat(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X; c: X; X:; Y:")
	s.Exec(`INSERT INTO matchday.measures VALUES ('r', 'distance', 'metres');
		INSERT INTO matchday.priority_groups (round, position, name, categories, order_by)
		VALUES ('r', 1, 'Siblings', '{sibling_placed}', '{}'), ('r', 2, 'All others', '{}', '{distance}');
		INSERT INTO matchday.institutions VALUES ('r', 'X', 'Oak'), ('r', 'Y', 'Oak');
		INSERT INTO matchday.families VALUES ('r', 'a', 'f', true)`)
	withFacts(s, "a 300, b 100, c 200")
	s.Rule("moves_need_consent = true")
	s.Offer("lottery")
	s.Respond("a", "Y", "accept_and_wait")
	s.Offer("waitlist")
	require.Equal(t, "c, a", s.Text(waitingToday))
	s.Exec(`SELECT matchday.withdraw('r', 'b'), matchday.withdraw('r', 'c')`)
	s.Offer("waitlist")
	s.Offer("waitlist")
	require.Equal(t, "a X open, a Y accepted_waiting", s.Offers())
	require.Equal(t, "X 1, Y 1", s.Text(`SELECT program, placed FROM matchday.allocations
		WHERE run_id = 4 AND position = 2 ORDER BY 1`))
	requireEveryRunVerifiesAndReplays(t, s)
}
