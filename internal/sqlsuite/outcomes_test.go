package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestAWholeRunsOutcomesAreThoseOfExplain(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Score.Generate(120, 1).WithReserves(1))
	s.Exec(`DELETE FROM matchday.applicant_preferences WHERE rank > 3;
		DELETE FROM matchday.program_preferences WHERE applicant LIKE '%7';
		UPDATE matchday.program_preferences SET rank = round(rank / 10);
		INSERT INTO matchday.programs VALUES ('r', 'Shut', 0);
		INSERT INTO matchday.applicant_preferences VALUES ('r', 'a1', 'Shut', 0);
		INSERT INTO matchday.guaranteed_seats SELECT 'r', 'g' || n, 'P' || n % 3 FROM generate_series(1, 30) AS n`)
	s.Offer("lottery")
	s.Exec(`SELECT CASE offer_id % 9 WHEN 0 THEN matchday.withdraw(round, applicant)::text
		WHEN 1 THEN matchday.respond(round, applicant, program, 'accept')
		WHEN 2 THEN matchday.respond(round, applicant, program, 'decline') END FROM matchday.offers`)
	const explained = `SELECT applicant, e.program, e.applicant_rank, e.program_rank, cutoff, outcome, NULL AS full_cap
		FROM matchday.assignments a, matchday.explain(run_id, applicant) WITH ORDINALITY AS e
		WHERE run_id = $1 AND (a.program IS NULL OR NOT $2) ORDER BY applicant, ordinality`
	for _, run := range []int{1, s.Run("'r', 'waitlist'")} {
		for _, onlyUnplaced := range []bool{false, true} {
			require.Equal(t, s.Rows(explained, run, onlyUnplaced),
				s.Rows(`SELECT * FROM matchday.outcomes($1, $2)`, run, onlyUnplaced))
		}
	}
	require.Equal(t, 9, s.Int(`SELECT count(DISTINCT outcome) FROM matchday.runs, matchday.outcomes(run_id)`))
}

func TestAnApplicantWithoutChoicesHasNoOutcome(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b:; X: a")
	s.Offer("lottery")
	require.Empty(t, s.Rows(`SELECT program FROM matchday.explain(1, 'b')
		UNION ALL SELECT program FROM matchday.standing('r', 'b')
		UNION ALL SELECT program FROM matchday.outcomes(1) WHERE applicant = 'b'`))
	require.Contains(t, s.Notices(`SELECT matchday.explain(1, 'b')`), "listed no program")
}
