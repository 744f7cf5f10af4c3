package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

const problemsOfOffers = `SELECT problem, applicant, program FROM matchday.check_offers($1)`

func TestASlipWithholdsTheNightUntilAPersonOffersIt(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ slip, want string }{
		{`UPDATE matchday.programs SET capacity = 10 WHERE program = 'P1'`, ""},
		{`UPDATE matchday.programs SET capacity = 11 WHERE program = 'P1'`, "seats_leapt - P1"},
		{`UPDATE matchday.reserves SET seats = 10`, "seats_leapt - Big"},
		{`DELETE FROM matchday.program_preferences WHERE program IN ('P1', 'P2')`, "rows_lost - -"},
		{`DELETE FROM matchday.applicants WHERE applicant = 'a1';
		  DELETE FROM matchday.applicant_preferences WHERE applicant = 'a1'`, "holder_missing a1 P1"},
		{`UPDATE matchday_private.offers SET respond_by = now() WHERE offer_id > 2`, "mass_expiry - -"},
		{`UPDATE matchday_private.offers SET respond_by = now() WHERE offer_id > 3`, ""},
	} {
		t.Run(test.slip, func(t *testing.T) {
			s := sqltest.Season{DB: sqltest.WithWorker(t)}
			s.Load("r", testround.Agreed(12))
			s.Exec(`INSERT INTO matchday.programs VALUES ('r', 'Big', 20);
				INSERT INTO matchday.reserves VALUES ('r', 'Big', 'near', 0)`)
			s.Offer("lottery")
			s.Automate()
			s.Exec(test.slip)
			if s.Night(); test.want == "" {
				require.Equal(t, "-", s.Text(whyWithheld))
				return
			}
			require.Equal(t, test.want, s.Text(problemsOfOffers, 2))
			message := s.Text(`SELECT message FROM matchday.check_offers(2)`)
			require.Contains(t, s.Text(whyWithheld), message)
			require.Contains(t, s.Notices(`SELECT matchday.make_offers(2)`), message)
			s.Night()
			require.Equal(t, "-", s.Text(whyWithheld), "it has been confirmed")
		})
	}
}

func TestAMethodThatPassesOverTheHeadOfAListIsFoundBeforeItsOffers(t *testing.T) {
	t.Parallel()
	s := offered(t, "h: X; a: X Y; b: X; X: h (a b); Y:")
	s.Respond("h", "X", "decline")
	s.Exec(`INSERT INTO matchday.program_preferences VALUES ('r', 'Y', 'a', 1)`)
	require.Contains(t, s.Notices(`SELECT matchday.submit('r')`), "no method was given, so this run uses two_stage")
	require.Equal(t, "passes_over a X", s.Text(problemsOfOffers, s.Succeeds(2)))
	require.Empty(t, s.Notices(`SELECT matchday.submit('r', 'waitlist')`))
	require.Empty(t, s.Text(problemsOfOffers, s.Succeeds(3)))
	require.Equal(t, "stale_run - -, passes_over a X", s.Text(problemsOfOffers, 2))
}

func TestCompareInputSaysWhyAFamilyMovedDown(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X Y; d: Y; X: a b; Y: b d")
	require.Empty(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1)`, s.Run("'r', 'waitlist'")))
	s.Apply("c", "X")
	s.Rule("decline_keeps_guarantee = true")
	s.Exec(`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'c', 1.5);
		UPDATE matchday.program_preferences SET rank = 3 WHERE (program, applicant) = ('X', 'b');
		UPDATE matchday.programs SET capacity = 2 WHERE program = 'Y';
		DELETE FROM matchday.applicants WHERE applicant = 'd';
		DELETE FROM matchday.applicant_preferences WHERE applicant = 'd';
		INSERT INTO matchday.reserves VALUES ('r', 'Y', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'b', 'near')`)
	run := s.Run("'r', 'waitlist'")
	require.Subset(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1)`, run), []string{
		"applicants joined c - lottery_number - 99", "applicants left d - lottery_number 100 -",
		"applicant_preferences added c X rank - 1", "applicant_preferences removed d Y rank 1 -",
		"program_preferences added c X rank - 1.5", "program_preferences changed b X rank 2 3",
		"programs changed - Y capacity 1 2", "reserves added - Y near: seats - 1",
		"applicant_categories added b - near - -", "season_rules added - - decline_keeps_guarantee - true",
	})
	require.Empty(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1) WHERE applicant = 'a'`, run))
}
