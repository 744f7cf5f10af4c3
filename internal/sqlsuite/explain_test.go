package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestExplainGivesAReasonForEveryOutcome(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: Shut Closed Far Tied Near Last; b: Far; c: Tied; Shut[0]: a; Closed:; Far: b a; "+
		"Tied: (a c); Near: a; Last: a"))
	db.Exec(`UPDATE matchday.applicants SET lottery_number = -ascii(applicant);
		UPDATE matchday.program_preferences SET rank = rank * 412.5 WHERE program = 'Far'`)
	const tie = "Tied filled every seat with applicants it ranked 1 or better. It also ranked a at 1, " +
		"but more applicants shared that rank than there were seats left. "
	require.Equal(t, []string{
		"no_seats Shut had no seats in this round.",
		"not_ranked Closed did not rank a, and can admit only applicants whom it has ranked.",
		"below_cutoff Far filled every seat with applicants it ranked 412.5 or better. It ranked a at 825.0, " +
			"and a lower number comes first.",
		"lost_tie " + tie +
			"The lottery decided among them: a had position 3, and the last one admitted had position 1.",
		"placed a has a place at Near.",
		"placed_elsewhere a has a place at Near, which the application ranked above Last.",
	}, db.Rows(`SELECT outcome, reason FROM matchday.explain($1, 'a')`, db.Run("'r', 'lottery'")))

	for _, method := range []string{"two_stage", "largest"} {
		reason := db.Text(`SELECT reason FROM matchday.explain($1, 'a') WHERE outcome = 'lost_tie'`,
			db.Run("'r', '"+method+"'"))
		require.Contains(t, reason, tie)
		require.Regexp(t,
			"Two things can decide.*other choices, and the lottery order, in which a had position 3", reason)
	}
}

func TestAuditFunctionsRefuseWhatIsUnknown(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	require.ErrorContains(t, db.Try(`SELECT matchday.explain($1, 'A')`, db.Run("'r'")), "applicant 'A' is not in run 1")
	db.Exec(`SELECT matchday.cancel(matchday.submit('r'))`)
	for _, call := range []string{"explain($1, 'a')", "verify($1)", "compare(1, $1)", "compare($1, 1)", "publish($1)"} {
		require.ErrorContains(t, db.Try("SELECT matchday."+call, 9), "run 9 does not exist")
		require.ErrorContains(t, db.Try("SELECT matchday."+call, 2),
			"run 2 has no result, because its state is cancelled")
	}
}
