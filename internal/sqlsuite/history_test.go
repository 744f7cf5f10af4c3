package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestHistoryViewsAgreeWithTheTrace(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Pairs.Generate(60, 1))
	untraced, traced := db.Run("'r'"), db.Run("'r', trace => true")
	require.Empty(t, db.Rows(`SELECT * FROM matchday.events WHERE run_id = $1`, untraced))
	require.Equal(t, "t bounce,forward,promote,propose,reject",
		db.Text(`SELECT max(step) = count(DISTINCT step), string_agg(DISTINCT kind, ',') FROM matchday.events
			WHERE run_id = $1`, traced))
	require.Equal(t,
		db.Rows(`SELECT min(step), applicant, program, promotion FROM matchday.events
			WHERE run_id = $1 AND kind = 'reject' GROUP BY 2, 3, 4 ORDER BY 1`, traced),
		db.Rows(`SELECT step, applicant, program, promotion FROM matchday.rejections WHERE run_id = $1 ORDER BY 1`,
			untraced))
	require.Equal(t,
		db.Rows(`
			SELECT applicant, place, sum(change) FROM matchday.events, LATERAL (
			    VALUES (program, CASE kind WHEN 'propose' THEN 1 WHEN 'promote' THEN 0 ELSE -1 END), (to_program, 1)
			) AS effect (place, change)
			WHERE run_id = $1 AND place IS NOT NULL GROUP BY 1, 2 HAVING sum(change) <> 0 ORDER BY 1, 2`, traced),
		db.Rows(`SELECT applicant, program, held FROM matchday.proposals WHERE run_id = $1 ORDER BY 1, 2`, untraced))
}

func TestMovesAndProfilesLeadFromTheTwoStageResult(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Pairs.Generate(200, 1))
	plain, searched := db.Run("'r'"), db.Run("'r', 'largest'")
	require.Equal(t, "improvement t, search f",
		db.Text(`SELECT stage, bool_and(to_rank <= coalesce(from_rank, 'Infinity')) FROM matchday.moves
			WHERE run_id = $1 GROUP BY 1 ORDER BY 1`, searched))
	require.Equal(t,
		db.Rows(`SELECT applicant, program_a, program_b FROM matchday.compare($1, $2)`, plain, searched),
		db.Rows(`
			SELECT * FROM (
			    SELECT applicant, (array_agg(from_program ORDER BY stage DESC))[1] AS a,
			           (array_agg(to_program ORDER BY stage))[1] AS b
			    FROM matchday.moves WHERE run_id = $1 GROUP BY 1
			) AS net WHERE a IS DISTINCT FROM b ORDER BY 1`, searched))
	const profile = `SELECT applicant_rank, count(*) FROM matchday.assignments WHERE run_id = $1 GROUP BY 1 ORDER BY 1`
	for column, run := range map[string]int{"after_two_stage": plain, "applicants": searched} {
		require.Equal(t, db.Rows(profile, run),
			db.Rows(fmt.Sprintf(`SELECT choice, %s FROM matchday.choice_profile WHERE run_id = $1 AND %[1]s > 0
				ORDER BY 1`, column), searched))
	}
	require.Equal(t, "2", db.Text(`SELECT DISTINCT count(*) FROM matchday.rejections
		GROUP BY step, applicant, program`), "both runs must store the same rejections from stage 1")
}
