//go:build soak

package jobs_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/store/embedded"
)

var (
	soakSeed = flag.Uint64("seed", 1, "draws the soak's rounds, methods, answers and faults")
	soakRuns = flag.Int("runs", 2000, "how many runs the soak lasts")
)

const soakRounds, soakFamilies = 8, 3

// A soak is several seasons at once, on workers and a server that keep failing.
type soak struct {
	*sqltest.DB
	t       *testing.T
	random  *rand.Rand
	workers []*sqltest.Process
	faults  map[string]int

	mutex        sync.Mutex
	acknowledged []string // the note of each answer that the database said it had recorded
}

// TestSoak runs with: go test ./jobs -tags soak -run Soak -v -timeout 2h
func TestSoak(t *testing.T) {
	server, err := embedded.Start(t.Context(), t.TempDir())
	require.NoError(t, err)
	t.Cleanup(server.Close)
	s := &soak{
		DB: sqltest.Open(t, server.URL()), t: t, random: rand.New(rand.NewPCG(*soakSeed, 0)), faults: map[string]int{},
	}
	s.workers = []*sqltest.Process{startWorker(t, s.DB), startWorker(t, s.DB), startWorker(t, s.DB)}
	s.beginSeasons()

	answering, stop := context.WithCancel(t.Context())
	var families sync.WaitGroup
	for family := range soakFamilies {
		families.Go(func() { s.answer(answering, family) })
	}
	for s.Int(`SELECT count(*) FROM matchday.runs`) < *soakRuns {
		s.startRuns()
		time.Sleep(time.Duration(s.random.IntN(400)) * time.Millisecond)
		s.injectFault()
		s.Await(`SELECT count(*) < 20 FROM matchday.runs WHERE finished_at IS NULL`)
	}
	stop()
	families.Wait()
	s.Await(`SELECT bool_and(next_run_at > now() AND NOT offers_due) FROM matchday_private.schedules`)

	s.requireEveryRunSound()
	s.requireEveryPromiseKept()
	t.Logf("faults %v; %d acknowledged answers; %s", s.faults, len(s.acknowledged), s.Text(`
		SELECT format('%s runs, of which %s were interrupted and %s became official; %s offers', count(*),
		              count(*) FILTER (WHERE attempts > 1), (SELECT count(*) FROM matchday.publications),
		              (SELECT count(*) FROM matchday.offers)) FROM matchday.runs`))
}

func (s *soak) beginSeasons() {
	// Faults come far faster than in life, so one run may be unlucky many times.
	shortenLease(s.DB).Exec(`UPDATE matchday_private.settings SET attempts = 30`)
	for index := range soakRounds {
		name, round := fmt.Sprint(index), testround.School.Generate(200+s.random.IntN(600), s.random.Uint64())
		if index%2 == 1 {
			round = round.WithReserves(s.random.Uint64())
		}
		for program := range round.Programs {
			round.Programs[program].Capacity = round.Programs[program].Capacity * 3 / 4 // so that many always wait
		}
		s.Load(name, round)
		s.Exec(`SELECT matchday.make_offers($1)`, s.Run("'"+name+"'"))
		s.Exec(`SELECT matchday.schedule($1, (now() AT TIME ZONE 'UTC' - interval '1 hour')::time),
			matchday.offer_automatically($1, '2 minutes')`, name)
	}
}

// startRuns brings on each round's night, and adds drafts, a latecomer and an officer's own offers.
func (s *soak) startRuns() {
	s.Exec(`UPDATE matchday_private.schedules SET next_run_at = now() WHERE schedule_id IN (
		        SELECT schedule_id FROM matchday_private.schedules WHERE NOT offers_due AND next_run_at > now()
		        FOR UPDATE SKIP LOCKED);
		SELECT matchday_private.enqueue_due_schedules()`)
	round := fmt.Sprint(s.random.IntN(soakRounds))
	s.Exec(`WITH chosen AS (INSERT INTO matchday.applicant_preferences VALUES ($1, $2, 'P1', 1))
		INSERT INTO matchday.program_preferences VALUES ($1, 'P1', $2, 1)`, round,
		fmt.Sprint("late", s.random.Uint64()))
	for _, options := range []string{"'two_stage'", "'lottery'", "'largest', effort => 2000000"} {
		s.Submit(fmt.Sprintf("'%d', %s", s.random.IntN(soakRounds), options))
	}
	err := s.Try(`SELECT matchday.make_offers(max(run_id)) FROM matchday.runs
		WHERE (round, state) = ($1, 'succeeded')`, round)
	if err != nil {
		require.ErrorContains(s.t, err, "no longer fits")
	}
}

func (s *soak) injectFault() {
	victim := s.random.IntN(len(s.workers))
	switch draw := s.random.IntN(20); {
	case draw < 2:
		// When any of its processes dies, Postgres drops what is not in its log, and recovers as from a crash.
		s.faults["crash"]++
		pid := s.Int(`SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'`)
		require.NoError(s.t, syscall.Kill(pid, syscall.SIGKILL))
		s.Await(`SELECT pid <> $1 FROM pg_stat_activity WHERE backend_type = 'checkpointer'`, pid)
		s.Pool.Reset()
	case draw < 5:
		s.faults["freeze"]++
		s.workers[victim].Freeze(time.Duration(1000+s.random.IntN(7000)) * time.Millisecond)
	case draw < 11:
		s.faults["kill"]++
		s.workers[victim].Kill()
		s.workers[victim] = startWorker(s.t, s.DB)
	}
}

// answer goes on through crashes. Only a call that returns has been acknowledged. Each caller has its own applicants,
// so that none repeats another's answer, which would rightly leave no record.
func (s *soak) answer(ctx context.Context, family int) {
	random := rand.New(rand.NewPCG(*soakSeed, uint64(1+family)))
	for ; ctx.Err() == nil; time.Sleep(30 * time.Millisecond) {
		note := fmt.Sprint(random.Uint64())
		call := []string{
			`respond(round, applicant, program, 'accept', $3) IS NOT NULL FROM matchday.offers WHERE state = 'open'`,
			`respond(round, applicant, program, 'accept_and_wait', $3) IS NOT NULL FROM matchday.offers
				WHERE state = 'open'`,
			`respond(round, applicant, program, 'decline', $3) = 'declined' FROM matchday.current_places WHERE true`,
			`withdraw(round, applicant, $3) FROM matchday.applicants WHERE true`,
			`reinstate(round, applicant, $3) FROM matchday.applicants WHERE true`,
			`reinstate(round, applicant, $3) FROM matchday.applicants WHERE true`,
		}[random.IntN(6)]
		var changed bool
		err := s.Pool.QueryRow(ctx, `SELECT matchday.`+call+` AND round = $1 AND applicant = $2`,
			fmt.Sprint(random.IntN(soakRounds)), fmt.Sprint("a", family+soakFamilies*random.IntN(200)),
			note).Scan(&changed)
		if refusal, refused := errors.AsType[*pgconn.PgError](err); refused {
			assert.Regexp(s.t, `^(55000|57P0\d)$`, refusal.Code, refusal.Message)
		} else if err == nil && changed {
			s.mutex.Lock()
			s.acknowledged = append(s.acknowledged, note)
			s.mutex.Unlock()
		}
	}
}

func (s *soak) requireEveryRunSound() {
	for _, id := range s.Rows(`SELECT run_id FROM matchday.runs ORDER BY 1`) {
		run, err := strconv.Atoi(id)
		require.NoError(s.t, err)
		require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(s.Succeeds(run))))
	}
	require.Equal(s.t, s.Int(`SELECT sum(applicants) FROM matchday.runs`),
		s.Int(`SELECT count(*) FROM matchday_private.results`))
	require.Positive(s.t, s.Int(`SELECT count(*) FROM matchday.runs WHERE attempts > 1`))
}

// requireEveryPromiseKept goes through the timeline, which is all that families were ever told.
func (s *soak) requireEveryPromiseKept() {
	require.NotEmpty(s.t, s.acknowledged)
	require.Empty(s.t, s.Rows(`SELECT unnest($1::text[]) EXCEPT SELECT note FROM matchday.timeline`, s.acknowledged),
		"answers lost")
	s.Exec(`CREATE TABLE history AS
		SELECT round, applicant, program, at, event, offer_id,
		       CASE WHEN event = 'offered' THEN 1
		            WHEN event IN ('declined', 'expired', 'replaced', 'withdrawn') THEN -1 ELSE 0 END AS seats
		FROM matchday.timeline WHERE offer_id IS NOT NULL; ANALYZE history`)
	for fault, query := range map[string]string{
		"more offers than seats at some time": `SELECT round, program FROM matchday.programs JOIN (
			SELECT round, program, sum(seats) OVER (PARTITION BY round, program ORDER BY at) AS held FROM history
			) AS h USING (round, program) WHERE held > capacity`,
		"two seats at once": `SELECT * FROM (SELECT round, applicant,
			sum(seats) OVER (PARTITION BY round, applicant ORDER BY at) AS held FROM history) AS h
			  WHERE held NOT IN (0, 1)`,
		"a seat that ended off the record": `SELECT offer_id
			FROM matchday.offers FULL JOIN (SELECT offer_id, sum(seats) AS held FROM history
			  GROUP BY 1) AS h USING (offer_id)
			WHERE held IS DISTINCT FROM (state IN ('open', 'accepted', 'accepted_waiting'))::integer
			  AND NOT (state = 'expired' AND held = 1)`, // it may have expired just now
		"a seat replaced by no better one": `SELECT old.* FROM history old
			LEFT JOIN history new ON (new.round, new.applicant, new.at, new.event) = (old.round, old.applicant, old.at,
			  'offered')
			WHERE old.event = 'replaced' AND (matchday_private.choice_rank(old.round, old.applicant, new.program)
			                                  >= matchday_private.choice_rank(old.round, old.applicant, old.program))`,
		"a run's offers made twice": `SELECT run_id FROM matchday.offers
			GROUP BY 1 HAVING count(DISTINCT offered_at) > 1`,
	} {
		assert.Empty(s.t, s.Rows(query), fault)
	}
}
