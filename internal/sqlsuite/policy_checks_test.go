package sqlsuite_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
)

// soundPolicy loads a round for which check_round finds nothing. Oak ranks by priority groups, and Elm by a list.
func soundPolicy(t *testing.T) sqltest.Season {
	s := englishSchool(t, "a: Oak; b: Oak Elm; c: Oak; d: Oak; Oak[2]:; Elm: b",
		"a 900 catchment, b 100 in_care, c 50 sibling, d 950 sibling catchment")
	require.Empty(t, s.Rows(`SELECT * FROM matchday.check_round('r')`))
	return s
}

func TestAFaultyPolicyGetsAnErrorThatNamesTheGroupAndTheRemedy(t *testing.T) {
	t.Parallel()
	s := soundPolicy(t)
	for _, test := range []struct{ edit, want string }{
		{`UPDATE priority_groups SET position = 3 WHERE position = 4`,
			"repeated_position the policy for all programs has the groups 'All others' and 'The catchment area' " +
				"at the position 3; give each its own"},
		{`UPDATE priority_groups SET name = 'All others' WHERE position = 3`,
			"repeated_group group 'All others' is in"},
		{`UPDATE priority_groups SET order_by = '{distnce}' WHERE position = 4`,
			"unknown_measure group 'All others' is ordered by 'distnce', which is not in matchday.measures; add " +
				"the measure or correct the name"},
		{`INSERT INTO priority_groups VALUES ('r', 'Oek', 1, 'All')`,
			"unknown_program group 'All' of program 'Oek' is"},
		{`INSERT INTO priority_groups VALUES ('r', 'Elm', 1, 'All')`,
			"groups_and_ranks program 'Elm' has priority groups"},
		{`INSERT INTO institutions VALUES ('r', 'Elm', 'Elm', 1)`,
			"spans_turns applicant 'b' has chosen 'Oak' in turn 0, and chosen 'Elm' in turn 1; everything that " +
				"one applicant lists or holds must be in one turn"},
		{`INSERT INTO programs VALUES ('r', 'Ash', 1); INSERT INTO institutions VALUES ('r', 'Ash', NULL, -1);
		 INSERT INTO guaranteed_seats VALUES ('r', 'a', 'Ash')`,
			"spans_turns applicant 'a' has a seat at 'Ash' in turn -1"},
		{`INSERT INTO institutions VALUES ('r', 'Oek', 'Oak')`, "unknown_program matchday.institutions names 'Oek'"},
		{`INSERT INTO applicant_categories VALUES ('r', 'a', 'sibling_placed')`, "built_in_category"},
		{`INSERT INTO priority_groups SELECT 'r', 'Oak', n, n FROM generate_series(1, 51) n`,
			"too_many_groups program 'Oak' has 51 priority groups, and the limit is 50"},
		{`UPDATE priority_groups SET categories = ARRAY(SELECT generate_series(1, 61))`, "too_many_categories"},
		{`INSERT INTO measures SELECT 'r', generate_series(1, 20)`, "too_many_measures the round has 21"},
		{`INSERT INTO families SELECT 'r', generate_series(1, 21), 'N/A'`, "family_too_large family 'N/A' has 21"},
		{`INSERT INTO programs SELECT 'r', generate_series(1, 101), 1;
		 INSERT INTO institutions SELECT 'r', n, n, n FROM generate_series(1, 101) n`, "too_many_turns"},
	} {
		findings, err := findingsAfter(t, s, test.edit, `check_round('r') WHERE severity = 'error'`)
		require.NoError(t, err)
		assert.Contains(t, findings, "error "+test.want)
		_, err = findingsAfter(t, s, test.edit, `check_run(submit('r'))`)
		assert.ErrorContains(t, err, strings.SplitN(findings, " ", 3)[2][:40])
	}
}

func TestAPolicyAtItsLimitsRuns(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X:")
	s.Exec(`SET LOCAL search_path = matchday; INSERT INTO measures SELECT 'r', generate_series(10, 29);
		INSERT INTO priority_groups SELECT 'r', NULL, -n, n, ARRAY[n, n + 10], ARRAY(SELECT measure FROM measures)
		FROM generate_series(1, 50) n;
		INSERT INTO applicant_categories SELECT 'r', applicant, unnest('{1, 11}'::text[]) FROM applicants;
		INSERT INTO applicant_measures VALUES ('r', 'b', '29', -1e99)`)
	require.Equal(t, "a -, b X", s.Places(s.Run("'r'")))
}

func TestABadRowOfAPolicyIsRefusedAtOnce(t *testing.T) {
	t.Parallel()
	s := soundPolicy(t)
	officer := s.Login("IN ROLE matchday_officer")
	for _, test := range []struct{ values, want string }{
		{`priority_groups VALUES ('r', NULL, 9, ' ')`, "the name is blank; fill it in"},
		{`priority_groups VALUES ('r', NULL, NULL, 'Staff')`, "group 'Staff': the position is NULL; give a number"},
		{`priority_groups VALUES ('r', NULL, 9, 'Staff', '{a,NULL}')`, "group 'Staff': a name in its categories"},
		{`priority_groups VALUES ('r', NULL, 9, 'Staff', NULL, '{a,a}')`, "group 'Staff': order_by has 'a' twice"},
		{`applicant_measures VALUES ('r', 'e', 'distance', 'NaN')`, "the value is NaN; give a finite number, or leave"},
		{`applicant_measures VALUES ('r', 'e', 'distance', 1e100)`, "the limit is 100 on each side"},
		{`applicant_measures VALUES ('r', 'a', 'distance', 1)`, "one_value_for_each_measure"},
		{`measures VALUES ('r', '')`, "the measure is blank"},
		{`families VALUES ('r', 'a', NULL)`, "the family is blank"},
		{`institutions VALUES ('q', 'Oak', 'Oak')`, "round 'q' does not exist"},
	} {
		assert.ErrorContains(t, officer.Try(`INSERT INTO matchday.`+test.values), test.want)
	}
}

func TestADoubtfulPolicyGetsTheSameWarningFromCheckRoundAndCheckRun(t *testing.T) {
	t.Parallel()
	s := soundPolicy(t)
	for _, test := range []struct{ edit, want string }{
		{`DELETE FROM applicant_measures WHERE applicant = 'a'`,
			"missing_value applicant 'a' has no 'distance' for 'Oak'"},
		{`INSERT INTO applicant_measures VALUES ('r', 'a', 'distance', NULL, 'Oak')`, "missing_value applicant 'a'"},
		{`UPDATE priority_groups SET position = 9 WHERE position = 2`,
			"unreachable_group nobody can reach group 'Siblings in the catchment area', because 'The catchment " +
				"area' comes before it"},
		{`DELETE FROM applicant_categories WHERE category = 'in_care'`,
			"category_without_members nobody can reach group 'Children in care', because nobody has the category " +
				"'in_care'"},
		{`INSERT INTO priority_groups VALUES ('r', NULL, 0, 'Siblings', '{sibling_placed}')`,
			"category_without_members nobody can reach group 'Siblings', because nobody has the category " +
				"'sibling_placed'; check its spelling, or load matchday.families"},
		{`INSERT INTO applicant_categories VALUES ('r', 'c', 'cachment')`, "category_without_reserve"},
		{`DELETE FROM priority_groups WHERE position = 4`, "not_eligible at program 'Oak', 'c' is in no"},
		{`UPDATE applicant_measures SET value = 0.6 WHERE applicant = 'd'`,
			"odd_value applicant 'd' has the value 0.6 of 'distance', where 75 is usual"},
		{`INSERT INTO applicant_measures VALUES ('r', 'a', 'distnce', 1)`, "measure_without_group"},
		{`INSERT INTO applicant_measures VALUES ('r', 'z', 'distance', 500)`, "value_without_applicant"},
		{`INSERT INTO applicant_measures VALUES ('r', 'a', 'distance', 9, 'Oek')`, "value_without_program"},
		{`INSERT INTO measures VALUES ('r', 'age'); UPDATE priority_groups SET order_by = '{age}' WHERE position = 1;
		 DELETE FROM applicant_categories WHERE category = 'in_care';
		 UPDATE priority_groups SET categories = '{sibling}' WHERE position = 1`,
			"measure_without_values nobody has a value of the measure 'age'"},
		{`INSERT INTO families VALUES ('r', 'z', 'f')`, "family_without_applicant"},
		{`INSERT INTO families VALUES ('r', 'a', 'f', true)`, "lone_twin 'a' is the only one of family 'f'"},
	} {
		live, err := findingsAfter(t, s, test.edit, `check_round('r')`)
		require.NoError(t, err)
		assert.Contains(t, live, "warning "+test.want)
		frozen, err := findingsAfter(t, s, test.edit+`; SELECT submit('r')`,
			`check_run((SELECT max(run_id) FROM runs))`)
		require.NoError(t, err)
		assert.Equal(t, live, frozen)
	}
}

func TestAnOfferByHandStaysInTheApplicantsTurn(t *testing.T) {
	t.Parallel()
	s := twoGrades(t)
	require.ErrorContains(t, s.Try(`SELECT matchday.offer_by_hand('r', 'r', 'Oak5', 'Appeal')`),
		"'Oak5' is in another turn than 'Oak1', which 'r' has chosen; change their list first")
}

func TestVerifyAndReplayFindEachWayToBreakAPolicy(t *testing.T) {
	t.Parallel()
	regroup := func(applicant, position, rank string) string {
		return `UPDATE results SET group_positions = '{` + position + `}', group_ranks = '{` + rank + `}'
			WHERE applicant = '` + applicant + `';`
	}
	for _, test := range []struct{ name, setup, damage, want string }{
		{"a wrong group", "", regroup("r", "1", "2"), "wrong_priority r Oak1"},
		{"a wrong rank", "", regroup("r", "2", "1"), "wrong_priority r Oak1"},
		{"no group", "", regroup("r", "0", "0"), "wrong_priority r Oak1"},
		{"no priorities", "", `UPDATE results SET group_ranks = NULL`, "wrong_priority s1 Oak5"},
		{"a sibling's priority withheld", "",
			regroup("s2", "2", "2") + regroup("r", "2", "1") + place("s2", nowhere) + place("r", "'Oak1', 1, 1"),
			"wrong_priority s2 Oak1"},
		{"a sibling's priority without cause", `UPDATE matchday.institutions SET turn = 0`,
			regroup("s2", "1", "1") + regroup("r", "2", "2") + place("r", nowhere) + place("s2", "'Oak1', 1, 1"),
			"wrong_priority s2 Oak1"},
		{"the seat given against the ranks", "", place("s2", nowhere) + place("r", "'Oak1', 1, 2"),
			"blocking_pair s2 Oak1"},
		{"twins drawn apart", `UPDATE matchday.families SET together = true;
			UPDATE matchday.applicants SET lottery_number = position(applicant IN 's1 r s2')`,
			`UPDATE results SET lottery_position = 5 - lottery_position WHERE applicant <> 's1'`,
			"wrong_lottery_position s2 Oak1"},
		{"a value", "", `UPDATE frozen_rules SET fields[3] = '{901}' WHERE key = 'r'`, "input_hash_mismatch - -"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := twoGrades(t)
			s.Exec(test.setup)
			run := s.Run("'r', 'lottery'")
			tamper(s.DB, test.damage)
			require.Contains(t, s.Rows(`SELECT * FROM matchday.verify($1)`, run), test.want)
			if test.name != "a value" { // that damage changes no rank, so a replay gives the stored result
				require.ErrorIs(t, jobs.Replay(t.Context(), s.Pool, int64(run)), jobs.ErrDiffers)
			}
		})
	}
}
