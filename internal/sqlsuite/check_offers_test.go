package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

const problemsOfOffers = `SELECT problem, applicant, program FROM matchday.check_offers($1)`

func TestASuspiciousEditWithholdsAutomaticOffersUntilAPersonMakesThem(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ edit, want string }{
		{`UPDATE matchday.programs SET capacity = 10 WHERE program = 'P1'`, ""},
		{`UPDATE matchday.programs SET capacity = 11 WHERE program = 'P1'`, "seats_leapt - P1"},
		{`UPDATE matchday.reserves SET seats = 10`, "seats_leapt - Big"},
		{`DELETE FROM matchday.program_preferences WHERE program IN ('P1', 'P2')`, "rows_lost - -"},
		{`DELETE FROM matchday.applicants WHERE applicant = 'a1';
		  DELETE FROM matchday.applicant_preferences WHERE applicant = 'a1'`, "holder_missing a1 P1"},
		{`UPDATE matchday_private.offers SET respond_by = now() WHERE offer_id > 2`, "mass_expiry - -"},
		{`UPDATE matchday_private.offers SET respond_by = now() WHERE offer_id > 3`, ""},
	} {
		t.Run(test.edit, func(t *testing.T) {
			s := seasonOf(t, testround.Agreed(12))
			s.Exec(`INSERT INTO matchday.programs VALUES ('r', 'Big', 20);
				INSERT INTO matchday.reserves VALUES ('r', 'Big', 'near', 0)`)
			s.Offer("lottery")
			s.Automate()
			s.Exec(test.edit)
			s.Night()
			if test.want == "" {
				require.Equal(t, "-", s.Text(whyWithheld))
				return
			}
			require.Equal(t, test.want, s.Text(problemsOfOffers, 2))
			message := s.Text(`SELECT message FROM matchday.check_offers(2)`)
			require.Contains(t, s.Text(whyWithheld), message)
			require.Contains(t, s.Notices(`SELECT matchday.make_offers(2)`), message)
			s.Night()
			require.Equal(t, "-", s.Text(whyWithheld), "making the offers by hand confirms the edit")
		})
	}
}

func TestCheckOffersFindsARunThatPassesOverTheHeadOfAWaitingList(t *testing.T) {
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

func TestAnEmptiedTableWithholdsAutomaticOffers(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X[2]: a b c")
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'c', 'near');
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X');
		INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'a', NULL);
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'distance')`)
	s.Offer("lottery")
	s.Automate()
	for _, table := range s.Rows(`SELECT 'matchday.' || name FROM matchday.input_tables
		WHERE kind NOT IN ('list', 'detail') OR name = 'applicants'`) {
		rows := s.Text(`SELECT json_agg(t) FROM ` + table + ` t`)
		if rows == "-" {
			continue
		}
		s.Exec(`DELETE FROM ` + table)
		s.Night()
		require.Regexp(t, `^`+table+` had \d rows? in run 1, which was offered, and only 0 in run \d\.`,
			s.Text(whyWithheld))
		s.Exec(`INSERT INTO `+table+` SELECT * FROM json_populate_recordset(NULL::`+table+`, $1)`, rows)
	}
	s.Night()
	require.Equal(t, "-", s.Text(whyWithheld))
}

func TestHalfLoadedCategoriesWithholdAutomaticOffers(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.School.Generate(200, 1).WithReserves(1))
	s.Offer("lottery")
	s.Automate()
	s.Exec(`DELETE FROM matchday.applicant_categories WHERE category = 'income'`)
	s.Night()
	require.Contains(t, s.Text(whyWithheld), "matchday.applicant_categories had")
}
