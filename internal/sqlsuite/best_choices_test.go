package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

const sumsOfRun = `SELECT choice_sum, least_choice_sum FROM matchday.runs WHERE run_id = $1`

func TestBestChoicesCountsEveryChoiceThatWasListed(t *testing.T) {
	t.Parallel()
	// Neither V nor W ranks b, but both still count as choices. So Y is the fourth choice of b, and the second of a.
	s := sqltest.NewSeason(t, "a: X Y; b: X V W Y; X: (a b); Y: (a b); V:; W:")
	for seed := range 4 {
		run := s.Run(fmt.Sprintf("'r', 'best_choices', '%d'", seed))
		require.Equal(t, "a Y, b X", s.Places(run))
		require.Equal(t, "3 3", s.Text(sumsOfRun, run))
	}
	require.Equal(t, "- -", s.Text(sumsOfRun, s.Run("'r', 'largest'")))
	require.Equal(t, "a X Y, b Y X", s.Text(`SELECT applicant, from_program, to_program FROM matchday.moves
		WHERE run_id = 1 AND stage = 'improvement' ORDER BY 1`))
	require.Contains(t, explained(s, 1, "a"), "then by what gives them better choices overall, and then by lot.")
	s.Exec(`SELECT matchday.make_offers(1)`)
	require.Contains(t, s.Reason("a", "X"), "settled to place more applicants or to give better choices overall")

	// A choice that was given up still counts, and so does a held seat that was never listed.
	s.Respond("a", "Y", "accept")
	s.Exec(`INSERT INTO matchday.applicants VALUES ('r', 'c', 3);
		INSERT INTO matchday.applicant_preferences VALUES ('r', 'c', 'X', 1), ('r', 'c', 'Y', 1);
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'c', 'V')`)
	require.Equal(t, "5 5", s.Text(sumsOfRun, s.Run("'r', 'best_choices'")))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestVerifyAndReplayFindAWrongSumOfChoices(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X Y; X: (a b); Y: (a b)")
	run := s.Run("'r', 'best_choices'")
	for _, figures := range []string{"2, 2", "3, 4", "NULL, NULL"} {
		tamper(s.DB, `UPDATE runs SET (choice_sum, least_choice_sum) = (`+figures+`)`)
		require.Equal(t, "wrong_count - -", s.Text(`SELECT * FROM matchday.verify($1)`, run), figures)
	}
	tamper(s.DB, `UPDATE runs SET (choice_sum, least_choice_sum) = (3, 2)`)
	require.ErrorContains(t, jobs.Replay(t.Context(), s.Pool, int64(run)), "least_choice_sum is stored as 2")
}

func TestBestChoicesPlacesNoFewerWhereMovesNeedConsent(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Score.Generate(120, 1).AllTied())
	s.Rule("moves_need_consent = true")
	s.Exec(`UPDATE matchday.programs SET capacity = capacity - 2`)
	s.Offer("lottery")
	s.Exec(`SELECT matchday.respond(round, applicant, program, 'accept_and_wait') FROM matchday.offers;
		UPDATE matchday.programs SET capacity = capacity + 1`)
	placed := func(method string) int {
		return s.Int(`SELECT placed FROM matchday.runs WHERE run_id = $1`, s.Run("'r', '"+method+"'"))
	}
	require.GreaterOrEqual(t, placed("best_choices"), placed("largest"))
	require.Positive(t, s.Int(`SELECT count(*) FROM matchday_private.retained_seats`))
	requireEveryRunVerifiesAndReplays(t, s)
}
