package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func scoredRound(t *testing.T) *sqltest.DB {
	db := sqltest.WithWorker(t)
	db.Exec(`
		INSERT INTO matchday.rounds VALUES ('r', 's');
		INSERT INTO matchday.programs VALUES ('r', 'Oak', 1), ('r', 'Elm', 1), ('r', 'Ash', 1);
		INSERT INTO matchday.applicants
		SELECT 'r', name, draw FROM unnest('{a, b, c, d}'::text[]) WITH ORDINALITY n (name, draw);
		INSERT INTO matchday.applicant_preferences VALUES
		    ('r', 'a', 'Oak', 1), ('r', 'b', 'Elm', 1),
		    ('r', 'c', 'Oak', 1), ('r', 'c', 'Elm', 2), ('r', 'c', 'Ash', 3),
		    ('r', 'd', 'Oak', 1), ('r', 'd', 'Elm', 2), ('r', 'd', 'Ash', 3);
		INSERT INTO matchday.program_preferences VALUES
		    ('r', 'Oak', 'a', -91.5), ('r', 'Oak', 'c', -71.5), ('r', 'Oak', 'd', 1),
		    ('r', 'Elm', 'b', 850), ('r', 'Elm', 'c', 1200), ('r', 'Elm', 'd', 850),
		    ('r', 'Ash', 'c', 1), ('r', 'Ash', 'd', 1);
		INSERT INTO matchday.rank_units VALUES
		    ('r', NULL, 'score', NULL, true, 1), ('r', 'Elm', 'distance', 'metres', false, NULL)`)
	return db
}

func TestReasonsAreToldInTheUnitsThatTheRunFroze(t *testing.T) {
	t.Parallel()
	db := scoredRound(t)
	require.Empty(t, db.Rows(`SELECT * FROM matchday.check_round('r')`))
	run := db.Run("'r', 'lottery'")
	db.Exec(`DELETE FROM matchday.rank_units; SELECT matchday.publish(1)`)

	const reason = `SELECT reason FROM matchday.explain($1, $2) WHERE program = $3`
	for choice, want := range map[[2]string]string{
		{"c", "Oak"}: "Oak filled every seat with applicants whose score was 91.5 or more. " +
			"The score for c was 71.5, and a higher score comes first.",
		{"c", "Elm"}: "Elm filled every seat with applicants whose distance was 850 metres or less. " +
			"The distance for c was 1200 metres, and a lower distance comes first.",
		{"d", "Elm"}: "The distance for d was also 850 metres, but more applicants had that distance than there were " +
			"seats left. The lottery decided",
		{"d", "Oak"}: "91.5 or more. It has no score for d, and such applicants come last.",
		{"d", "Ash"}: "Ash filled every seat. It has no score for d, and such applicants outnumbered",
	} {
		require.Contains(t, db.Text(reason, run, choice[0], choice[1]), want)
	}
	require.NotRegexp(t, `91\.5|850`, db.Text(`SELECT reason FROM matchday.standing('r', 'c')`),
		"standing must not reveal another child's score or distance")

	again := db.Run("'r', 'lottery'")
	require.Contains(t, db.Text(reason, again, "c", "Oak"), "It ranked c at -71.5")
	require.Equal(t, "1", db.Text(`SELECT count(DISTINCT input_hash) FROM matchday.runs`))
	db.Exec(`SELECT matchday.copy_round($1, 'copy')`, run)
	require.Equal(t, "copy distance, copy score", db.Text(`SELECT round, measure FROM matchday.rank_units ORDER BY 2`))
}

func TestUnitsThatDoNotFitAreReported(t *testing.T) {
	t.Parallel()
	db := scoredRound(t)
	db.Exec(`UPDATE matchday.rank_units SET program = 'Elk' WHERE program = 'Elm'`)
	require.Equal(t, "scores_not_negated Elm, unit_without_program Elk",
		db.Text(`SELECT problem, program FROM matchday.check_round('r')`))
	for row, want := range map[string]string{
		`'r', 'Oak', ' '`:    "the measure is blank",
		`'r', NULL, 'marks'`: "one_unit_for_each_program",
		`'q', NULL, 'marks'`: "round 'q' does not exist",
	} {
		require.ErrorContains(t, db.Try(`INSERT INTO matchday.rank_units VALUES (`+row+`)`), want)
	}
}
