//go:build soak

package jobs_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/sqltest"
	"example.com/matchday/internal/testround"
	"example.com/matchday/jobs"
)

var soakSeed = flag.Uint64("seed", 1, "draws the soak's rounds, methods and kills")

// TestSoak runs with: go test ./jobs -tags soak -run Soak -v
func TestSoak(t *testing.T) {
	const runs, rounds, batch = 500, 10, 10
	random := rand.New(rand.NewPCG(*soakSeed, 0))
	db := shortenLease(sqltest.New(t))
	// Kills come far faster than in life, so one run may be unlucky many times.
	db.Exec(`UPDATE matchday_private.settings SET attempts = 20`)
	for round := range rounds {
		db.Load(fmt.Sprint(round), testround.School.Generate(50+random.IntN(1500), random.Uint64()))
	}
	workers := []*sqltest.Process{startWorker(t, db), startWorker(t, db), startWorker(t, db)}
	for range runs / batch {
		for range batch {
			options := []string{"'two_stage'", "'lottery'", "'largest', effort => 20000000"}[random.IntN(3)]
			db.Submit(fmt.Sprintf("'%d', %s, seed => '%d'", random.IntN(rounds), options, random.Uint32()))
		}
		time.Sleep(time.Duration(random.IntN(300)) * time.Millisecond)
		victim := random.IntN(len(workers))
		workers[victim].Kill()
		workers[victim] = startWorker(t, db)
	}
	for run := 1; run <= runs; run++ {
		require.NoError(t, jobs.Replay(t.Context(), db.Pool, int64(db.Succeeds(run))))
	}
	require.Equal(t, db.Int(`SELECT sum(applicants) FROM matchday.runs`), db.Int(`SELECT count(*) FROM matchday_private.results`))
	interrupted := db.Int(`SELECT count(*) FROM matchday.runs WHERE attempts > 1`)
	require.Positive(t, interrupted)
	t.Logf("%d kills interrupted %d of %d runs; the most attempts were %d", runs/batch, interrupted, runs, db.Int(`SELECT max(attempts) FROM matchday.runs`))
}
