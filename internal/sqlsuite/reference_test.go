package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestReferenceRoundsPlaceEnoughApplicantsInAnyRowOrder(t *testing.T) {
	t.Parallel()
	for name, atLeast := range map[string]int{
		"wpi-2017-2018": 895, "wpi-2018-2019": 912, "pyhrtc-hrt-759": 752, "pyhrtc-smti-10000": 9920,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			round := testround.Reference(t, name)
			db := sqltest.WithWorker(t)
			db.Load("r", round)
			for seed := range 3 {
				run := db.Run(fmt.Sprintf("'r', seed => '%d'", seed))
				require.GreaterOrEqual(t, db.Int(`SELECT placed FROM matchday.runs WHERE run_id = $1`, run), atLeast)
				require.Equal(t,
					db.Rows(`
						SELECT applicant, program FROM matchday.applicant_preferences
						INTERSECT
						SELECT applicant, program FROM matchday.program_preferences
						INTERSECT
						SELECT a.applicant, p.program FROM matchday.assignments a, matchday.programs p
						WHERE run_id = $1 AND a.program IS NULL AND capacity > 0
						ORDER BY 1, 2`, run),
					db.Rows(`
						SELECT applicant, r.program
						FROM matchday.assignments a JOIN matchday.rejections r USING (run_id, applicant)
						WHERE run_id = $1 AND a.program IS NULL AND promotion = 2 ORDER BY 1, 2`, run),
					"the unplaced were rejected at promotion 2 by every program open to them")
			}
			db.Load("shuffled", round.Shuffled(1))
			db.Run("'shuffled', seed => '0'")
			require.Equal(t, "2",
				db.Text(`SELECT count(*) FROM matchday.runs WHERE seed = '0' GROUP BY result_hash, history_hash`))
		})
	}
}
