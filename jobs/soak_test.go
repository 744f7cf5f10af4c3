//go:build soak

package jobs_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/store/embedded"
)

var (
	soakSeed = flag.Uint64("seed", 1, "draws the soak's rounds, methods, answers, corrections and faults")
	soakRuns = flag.Int("runs", 2000, "how many runs the soak lasts")
)

// The rounds are named by number. Those without a name here have a random mix of the rules.
const (
	plainRound, everyRuleRound, deadlineTimeRound, closingRound = 0, 1, 2, 3

	soakRounds, soakFamilies = 8, 3
)

// A soak is several seasons at once, on workers and a server that keep failing.
type soak struct {
	*sqltest.DB
	t       *testing.T
	random  *rand.Rand
	workers []*sqltest.Process
	faults  map[string]int

	mutex sync.Mutex
	// acknowledged has, by the act's name, the notes of those whose commit the database confirmed.
	acknowledged map[string][]string
}

// TestSoak runs with: go test ./jobs -tags soak -run Soak -v -timeout 1h
func TestSoak(t *testing.T) {
	server, err := embedded.Start(t.Context(), t.TempDir())
	require.NoError(t, err)
	t.Cleanup(server.Close)
	s := &soak{
		DB: sqltest.Open(t, server.URL()), t: t, random: rand.New(rand.NewPCG(*soakSeed, 0)),
		faults: map[string]int{}, acknowledged: map[string][]string{},
	}
	s.workers = []*sqltest.Process{startWorker(t, s.DB), startWorker(t, s.DB), startWorker(t, s.DB)}
	s.WatchSeats()
	s.beginSeasons()

	stopCallers := s.startCallers()
	for runs := 0; runs < *soakRuns; runs = s.Int(`SELECT count(*) FROM matchday.runs`) {
		if runs > *soakRuns/2 {
			s.Exec(`UPDATE matchday.season_rules SET lists_close_at = now() + '10 seconds'
				WHERE round = $1 AND lists_close_at IS NULL`, fmt.Sprint(closingRound))
		}
		s.startRuns()
		time.Sleep(time.Duration(s.random.IntN(400)) * time.Millisecond)
		s.injectFault()
		s.Await(`SELECT count(*) < 20 FROM matchday.runs WHERE finished_at IS NULL`)
	}
	stopCallers()
	s.Await(`SELECT bool_and(next_run_at > now() AND NOT offers_due) FROM matchday_private.schedules`)

	s.logTotals()
	s.requireEveryRunSound()
	s.requireNothingAcknowledgedIsLost()
	s.requireEveryPromiseKept()
	s.requireEveryRuleTookEffect()
}

func (s *soak) beginSeasons() {
	// Faults come far faster than in life, so one run may be unlucky many times.
	shortenLease(s.DB).Exec(`UPDATE matchday_private.settings SET attempts = 30`)
	for index := range soakRounds {
		name, rules := fmt.Sprint(index), testround.DrawRules(s.random.Uint64())
		switch index {
		case plainRound:
			rules = nil
		case everyRuleRound:
			rules = testround.Rules
		case deadlineTimeRound: // without guarantees, which keep a program open
			rules = []testround.Rule{testround.Minimums, testround.Caps, testround.Groups}
		}
		s.t.Logf("round %s has %v", name, rules)
		s.LoadMixed(name, testround.Mix(s.random.Uint64(), 200+s.random.IntN(600), rules, testround.NoClash))
		s.Exec(`SELECT matchday.make_offers($1)`, s.Run("'"+name+"'"))
		s.Exec(`SELECT matchday.schedule($1, (now() AT TIME ZONE 'UTC' - interval '1 hour')::time),
			matchday.offer_automatically($1, '2 minutes')`, name)
	}
	s.Exec(`UPDATE matchday.season_rules SET time_zone = 'Asia/Tokyo', deadline_time = '17:00' WHERE round = $1`,
		fmt.Sprint(deadlineTimeRound))
}

// startRuns makes every schedule due, submits drafts by the other methods, and has an officer offer one round's latest.
func (s *soak) startRuns() {
	s.Exec(`UPDATE matchday_private.schedules SET next_run_at = now() WHERE schedule_id IN (
		        SELECT schedule_id FROM matchday_private.schedules WHERE NOT offers_due AND next_run_at > now()
		        FOR UPDATE SKIP LOCKED);
		SELECT matchday_private.enqueue_due_schedules()`)
	for _, options := range []string{
		"'two_stage'", "'lottery'", "'largest', effort => 2000000", "'best_choices', effort => 2000000",
	} {
		s.Submit(fmt.Sprintf("'%d', %s", s.random.IntN(soakRounds), options))
	}
	err := s.Try(`SELECT matchday.make_offers(max(run_id)) FROM matchday.runs
		WHERE (round, state) = ($1, 'succeeded')`, fmt.Sprint(s.random.IntN(soakRounds)))
	if err != nil {
		require.ErrorContains(s.t, err, "submit the round again")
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

// startCallers starts the families and one officer, who go on through crashes.
func (s *soak) startCallers() (stop func()) {
	ctx, cancel := context.WithCancel(s.t.Context())
	var callers sync.WaitGroup
	for family := range uint64(soakFamilies) {
		callers.Go(func() { s.call(ctx, 1+family, sqltest.Answers, 30*time.Millisecond) })
	}
	// One officer does both, so that no latecomer chooses a program while it is being renamed.
	officersActs := append([]sqltest.Act{sqltest.Latecomer}, sqltest.Corrections...)
	callers.Go(func() { s.call(ctx, 1+soakFamilies, officersActs, 300*time.Millisecond) })
	stop = func() {
		cancel()
		callers.Wait()
	}
	s.t.Cleanup(stop)
	return stop
}

func (s *soak) call(ctx context.Context, caller uint64, acts []sqltest.Act, pause time.Duration) {
	random := rand.New(rand.NewPCG(*soakSeed, caller))
	for ; ctx.Err() == nil; time.Sleep(pause) {
		act, note := sqltest.DrawAct(random, acts), fmt.Sprint(random.Uint64())
		isRecorded, err := s.Do(ctx, act, fmt.Sprint(random.IntN(soakRounds)), note)
		if failure, isFromServer := errors.AsType[*pgconn.PgError](err); isFromServer && ctx.Err() == nil {
			assert.Regexp(s.t, `^57P0\d$`, failure.Code, "%s failed, and not by a crash: %v %s",
				act.Name, failure, failure.Detail)
		} else if isRecorded {
			s.mutex.Lock()
			s.acknowledged[act.Name] = append(s.acknowledged[act.Name], note)
			s.mutex.Unlock()
		}
	}
}
