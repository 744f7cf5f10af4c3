package jobs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/internal/golden"
	"example.com/matchday/internal/sqltest"
	"example.com/matchday/internal/testround"
)

// The runs go through the database, because the draw and the numbering in store shape a result too.
func TestOutputChangesOnlyWithTheSolverVersion(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for _, shape := range []testround.Shape{testround.School, testround.Score, testround.Pairs} {
		small, large := string(shape)+"-100", string(shape)+"-1500"
		db.Load(small, shape.Generate(100, 1))
		db.Load(large, shape.Generate(1500, 1))
		for _, arguments := range []string{
			"'%[1]s', 'lottery', trace => true",
			"'%[1]s', 'two_stage', trace => true",
			"'%[1]s', 'largest', proposals => 1",
			"'%[2]s', 'lottery'",
			"'%[2]s', 'two_stage'",
			"'%[2]s', 'two_stage', seed => 'Zürich', proposals => 2",
			"'%[2]s', 'largest', effort => 200000000",
		} {
			db.Run(fmt.Sprintf(arguments, small, large))
		}
	}
	const columns = "round, method, seed, proposals, effort, placed, upper_bound, lottery_placed, guarantee, " +
		"input_hash, result_hash, history_hash"
	results := columns + "\n" + strings.Join(db.Rows("SELECT "+columns+" FROM matchday.runs ORDER BY run_id"),
		"\n") + "\n"
	pinned := golden.Record(t, "testdata/solver-"+algo.Version+".txt", func() string { return results })
	require.Equal(t, pinned, results, "the output of solver version %s has changed; raise algo.Version", algo.Version)
}
