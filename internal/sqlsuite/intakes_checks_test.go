package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBadCapsAndMinimumsGetAClearFinding(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, "a: P R; b: R P; c: Q; P: a b; R: a b; Q: c")
	const groups = `DELETE FROM program_preferences WHERE program <> 'Q'; INSERT INTO measures VALUES ('r', 'distance');
		INSERT INTO priority_groups VALUES ('r', NULL, 1, 'Near', '{sibling_placed,near}', '{}'),
		    ('r', NULL, 2, 'All', '{}', '{distance}');
		INSERT INTO institutions VALUES ('r', 'P', 'One'), ('r', 'R', 'One');`
	for _, test := range []struct{ edit, want string }{
		{`UPDATE program_preferences SET rank = 3 WHERE (program, applicant) = ('R', 'a')`,
			"error cap_ranks_differ the programs under the cap 'Smith' must rank each applicant alike, " +
				"but they rank 'a' at 1 ('P') and 3 ('R')"},
		{`INSERT INTO reserves VALUES ('r', 'P', 'near', 1)`, "error cap_over_reserves program 'P' has reserves"},
		{`INSERT INTO institutions VALUES ('r', 'R', NULL, 1)`,
			"error cap_spans_turns cap 'Smith' is over 'P' in turn 0 and 'R' in turn 1"},
		{`INSERT INTO shared_cap_programs VALUES ('r', 'Q', 'Smyth')`,
			"error unknown_cap program 'Q' is under the cap"},
		{`INSERT INTO shared_cap_programs VALUES ('r', 'Z', 'Smith')`, "error unknown_program matchday.shared_cap"},
		{`INSERT INTO minimum_intakes VALUES ('r', 'Z', 2)`,
			"error unknown_program matchday.minimum_intakes names 'Z'"},
		{groups + `INSERT INTO priority_groups VALUES ('r', 'R', 1, 'Own')`, "error cap_groups_differ"},
		{groups + `DELETE FROM institutions`, "error cap_groups_differ"},
		{groups + `INSERT INTO program_preferences VALUES ('r', 'P', 'a', 1)`, "error cap_groups_differ"},
		{groups + `INSERT INTO applicant_measures VALUES
			('r', 'a', 'distance', 5, 'P'), ('r', 'a', 'distance', 7, 'R')`,
			"they put 'a' in group 2 with {5} ('P') and group 2 with {7} ('R')"},
		{groups + `INSERT INTO families VALUES ('r', 'a', 'f');
			INSERT INTO applicant_categories VALUES ('r', 'a', 'near', 'P')`,
			"they put 'a' in group 1 with {} ('P') and group 2"},
		{`INSERT INTO shared_caps VALUES ('r', 'Jones', 2)`, "warning cap_without_programs"},
		{`INSERT INTO minimum_intakes VALUES ('r', 'Q', 2)`,
			"warning minimum_above_capacity program 'Q' runs only with 2"},
	} {
		findings, err := findingsAfter(t, s, test.edit, `check_round('r')`)
		require.NoError(t, err)
		assert.Contains(t, findings, test.want)
	}
	findings, err := findingsAfter(t, s, groups, `check_round('r') WHERE severity = 'error'`)
	require.NoError(t, err)
	require.Empty(t, findings)

	require.ErrorContains(t, s.Try(`UPDATE matchday.shared_caps SET seats = -1`),
		"cap 'Smith': the number of seats is -1; give how many its programs may take together")
	require.ErrorContains(t, s.Try(`INSERT INTO matchday.minimum_intakes VALUES ('r', 'Q', NULL)`),
		"the minimum is NULL; give the fewest")
}

func TestVerifyAndReplayFindEachWayToBreakACapOrAMinimum(t *testing.T) {
	t.Parallel()
	const waits = `INSERT INTO waits SELECT attempt_id, lottery_position, applicant, `
	for _, test := range []struct{ name, damage, want string }{
		{"above the cap", place("c", "'S', 1, 3"), "overfull_cap - S"},
		{"room under the cap", place("b", nowhere), "blocking_pair c S"},
		{"outranked under the cap",
			place("b", nowhere) + place("c", "'S', 1, 3") +
				waits + `'{R}', NULL, '{1}', '{2}' FROM results WHERE applicant = 'b'`,
			"blocking_pair b R"},
		{"a move within the cap",
			place("a", "'S', 2, 1") + waits + `'{P}', NULL, '{1}', '{1}' FROM results WHERE applicant = 'a'`,
			"blocking_pair a P"},
		{"too few", `DELETE FROM closures;` + place("e", "'X', 1, 1"), "below_minimum - X"},
		{"someone at a closed program", place("e", "'X', 1, 1"), "wrong_closure - X"},
		{"a closure without a minimum", `INSERT INTO closures SELECT attempt_id, 2, 1, 2, 'S' FROM runs`,
			"wrong_closure - S"},
		{"a closure with enough", `UPDATE closures SET placed = 2`, "wrong_closure - X"},
		{"a closure lost", `DELETE FROM closures`, "blocking_pair e X"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := underCap(t, 2, "a: P S; b: R; c: S; e: X; P: a b c; R: a b c; S: a b c; X[2]: e")
			s.Exec(`INSERT INTO matchday.minimum_intakes VALUES ('r', 'X', 2)`)
			run := s.Run("'r', 'lottery'")
			requireDamageFound(t, s.DB, run, test.damage, test.want)
		})
	}

	s := underCap(t, 1, "a: P; b: R; P: (a b); R: (a b)")
	run := s.Run("'r', 'lottery'")
	tamper(s.DB, place("a", nowhere)+place("b", "'R', 1, 1")+
		`UPDATE waits SET (applicant, lottery_position, programs) = ('a', 1, '{P}')`)
	require.Contains(t, s.Rows(`SELECT * FROM matchday.verify($1)`, run), "lottery_order_broken a P")
}
