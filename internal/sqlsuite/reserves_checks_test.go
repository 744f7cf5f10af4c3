package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBadReservesAndCategoriesAreReportedOrRefused(t *testing.T) {
	t.Parallel()
	s := reserved(t, "a b*", "")
	const problems = `SELECT severity, problem, applicant, program FROM matchday.check_round('r')`
	require.Empty(t, s.Rows(problems))
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'moon', 2), ('r', 'Q', 'star', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'z', 'Star', 'W')`)
	require.Equal(t, []string{
		"error reserves_beyond_capacity - X", "error unknown_program - Q", "warning category_without_applicant z -",
		"warning category_without_program - W", "warning category_without_reserve - -",
		"warning reserve_without_members - -",
	}, s.Rows(problems))
	require.ErrorContains(t, s.Try(`SELECT matchday.submit('r')`),
		"program 'X' reserves 3 seats, and its capacity is 2")
	s.Exec(`DELETE FROM matchday.reserves WHERE program = 'Q'; UPDATE matchday.reserves SET seats = 1`)
	require.Len(t, s.Rows(`SELECT * FROM matchday.check_run($1)`, s.Run("'r'")), 4)

	s.Exec(`INSERT INTO matchday.reserves SELECT 'r', 'X', n, 0 FROM generate_series(3, 20) AS n`)
	s.Run("'r'")
	s.Exec(`UPDATE matchday_private.settings SET entries = 41`)
	require.ErrorContains(t, s.Try(`SELECT matchday.submit('r')`), "which makes 42 entries, and the limit is 41")
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'one more', 0)`)
	require.ErrorContains(t, s.Try(`SELECT matchday.submit('r')`), "program 'X' has 21 reserves, and the limit is 20")

	for statement, want := range map[string]string{
		`reserves VALUES ('r', 'X', 'c', -1)`: "category 'c', program 'X': " +
			"the number of seats is -1; give how many",
		`reserves VALUES ('r', 'X', ' ', 1)`:             "the category is blank",
		`applicant_categories VALUES ('r', 'a', NULL)`:   "the category is blank",
		`applicant_categories VALUES ('r', 'b', 'star')`: "each_category_once",
		`applicant_categories VALUES ('q', 'a', 'c')`:    "round 'q' does not exist",
	} {
		require.ErrorContains(t, s.Try("INSERT INTO matchday."+statement), want)
	}
}

func TestVerifyAndReplayFindBrokenReserves(t *testing.T) {
	t.Parallel()
	seat := func(applicant, rank, reserve string) string {
		return place(applicant, "'X', 1, "+rank) +
			fmt.Sprintf(`UPDATE results SET (reserve, step) = (%s) WHERE applicant = '%s';`, reserve, applicant)
	}
	leave := func(applicant string) string { return seat(applicant, "1", "NULL, NULL") + place(applicant, nowhere) }
	// refuse also rewrites the waiting lists to match, so that verify has to find the damage in the placements.
	refuse := func(applicant, rank string) string {
		return leave(applicant) + fmt.Sprintf(`DELETE FROM waits; INSERT INTO waits
			SELECT attempt_id, %s, '%s', '{X}', NULL, '{1}', '{%[1]s}' FROM runs;`, rank, applicant)
	}
	for _, test := range []struct{ name, applicants, rules, damage, want string }{
		{"a non-member in an exclusive seat", "a b", "exclusive", seat("b", "2", "'star', 5"), "not_in_category b X"},
		{"a member passed over", "a b c*", "", seat("b", "2", "'star', 4") + refuse("c", "3"), "blocking_pair c X"},
		{"a reserve left empty", "a b*", "exclusive", refuse("b", "2"), "blocking_pair b X"},
		{"on top used as a minimum", "a* b c*", "on top",
			seat("a", "1", "'star', 3") + seat("b", "2", "NULL, NULL") + refuse("c", "3"), "steps_out_of_order a X"},
		{"both in one", "a b", "", seat("a", "1", "'star', 4"), "overfull_reserve - X"},
		{"no such reserve", "a b", "", seat("b", "2", "'moon', 4"), "wrong_reserve b X"},
		{"the step", "a b", "", seat("b", "2", "'star', 1"), "wrong_reserve b X"},
		{"a reserve's list", "a b* c*", "", `UPDATE waits SET positions[2] = 2`, "wrong_waitlist - X"},
		{"the categories", "a b c*", "", `DELETE FROM frozen_applicant_categories`, "input_hash_mismatch - -"},
		{"the reserves", "a b", "", `UPDATE frozen_rules SET fields[4] = 'true'`, "input_hash_mismatch - -"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			s := reserved(t, test.applicants, test.rules)
			run := s.Run("'r'")
			requireDamageFound(t, s.DB, run, test.damage, test.want)
		})
	}
}
