package sqlsuite_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

func TestARunThatWasFrozenBeforeACorrectionNeverUndoesIt(t *testing.T) {
	t.Parallel()
	for _, call := range []string{
		`rescind('r', 'b', 'x')`, `undo('r', 'a', 'declined', 'x')`, `reopen_offers(1, NULL, 'x')`,
		`recall_offers(1, 'x')`, `close_program('r', 'X', 'x')`, `rename_program('r', 'X', 'Z', 'x')`,
		`rename_applicant('r', 'c', 'd', 'x')`, `leave_list('r', 'b', 'X')`,
	} {
		t.Run(call, func(t *testing.T) {
			s := offered(t, chain)
			s.Respond("a", "X", "decline")
			run := s.Run("'r', 'waitlist'")
			nextPayload := listen(t, s.DB, "matchday_corrections")

			require.ErrorContains(t, runBehind(t, s.DB, `SELECT matchday.`+call,
				fmt.Sprintf(`SELECT matchday.make_offers(%d)`, run)), "no longer fits")
			require.Regexp(t, `^{"last_event_id": \d+}$`, nextPayload())
		})
	}
}

func TestAnAnswerAndACorrectionWaitForEachOther(t *testing.T) {
	t.Parallel()
	const accept, recall = `SELECT matchday.respond('r', 'a', 'X', 'accept')`, `SELECT matchday.recall_offers(1, 'x')`
	s := offered(t, chain)
	require.NoError(t, runBehind(t, s.DB, accept, recall))
	s.Offer("lottery")
	require.Equal(t, "a X accepted, b Y open", s.Offers())

	require.ErrorContains(t, runBehind(t, s.DB, `SELECT matchday.rescind('r', 'b', 'x')`,
		`SELECT matchday.respond('r', 'b', 'Y', 'accept')`), "was rescinded on")
	offer := fmt.Sprintf(`SELECT matchday.make_offers(%d)`, s.Run("'r', 'waitlist'"))
	s.Respond("a", "X", "decline")
	s.Exec(offer)
	offer = fmt.Sprintf(`SELECT matchday.make_offers(%d)`, s.Run("'r', 'waitlist'"))
	require.ErrorContains(t, runBehind(t, s.DB, offer, `SELECT matchday.undo('r', 'a', 'declined', 'x')`),
		"has since gone to someone else")
	require.Equal(t, "b X, c Y", s.Seats())
}

// The order of the calls is left to chance, so the test asserts only what must be true in any order.
func TestRacingCorrectionsAnswersAndRunsOfferNoSeatTwiceAndLoseNoAnswer(t *testing.T) {
	t.Parallel()
	round := testround.School.Generate(120, 1)
	s := seasonOf(t, round)
	s.Offer("lottery")
	// A call may rightly be refused because another call came first. A deadlock or a constraint violation fails the
	// test.
	try := func(sql string) bool {
		err := s.Try(sql)
		if err != nil {
			assert.Regexp(t, "SQLSTATE (55000|P0002)", err, sql)
		}
		return err == nil
	}
	var (
		isFinished atomic.Bool
		callers    sync.WaitGroup
		declines   atomic.Int64
	)
	for caller := range uint64(4) {
		callers.Go(func() {
			random := rand.New(rand.NewPCG(caller, 1))
			for !isFinished.Load() {
				applicant := round.Applicants[4*random.IntN(30)+int(caller)]
				program := strings.Join(s.Rows(
					`SELECT program FROM matchday.current_places WHERE applicant = $1`, applicant), "")
				call := func(format string) bool {
					return try(fmt.Sprintf("SELECT matchday."+format, applicant, program))
				}
				switch choice := random.IntN(4); {
				case program == "":
					call(`undo('r', '%s', 'declined', 'x%s')`)
				case choice == 0:
					call(`rescind('r', '%s', '%s')`)
				case choice == 1:
					call(`respond('r', '%s', '%s', 'accept_and_wait')`)
				case call(`respond('r', '%s', '%s', 'decline')`):
					declines.Add(1)
				}
			}
		})
	}
	const overfull = `SELECT program FROM matchday.current_seats WHERE offered > capacity`
	for night := range size.Of(4, 24) {
		run := s.Run("'r', 'waitlist'")
		if try(fmt.Sprintf(`SELECT matchday.make_offers(%d)`, run)) && night%2 == 0 {
			try(fmt.Sprintf(`SELECT matchday.recall_offers(%d, 'x')`, run))
		}
		try(fmt.Sprintf(`SELECT matchday.reopen_offers(1, now() + '%d days', 'x')`, night+1))
		assert.Empty(t, s.Rows(overfull))
	}
	isFinished.Store(true)
	callers.Wait()

	s.Offer("waitlist")
	require.Empty(t, s.Rows(overfull))
	require.Positive(t, declines.Load())
	require.Equal(t, int(declines.Load()), s.Int(`SELECT count(*) FROM matchday.timeline WHERE event = 'declined'`))
	require.Empty(t, s.Rows(`SELECT applicant FROM matchday.current_places GROUP BY 1 HAVING count(*) > 1`))
	require.Empty(t, s.Rows(`SELECT v.* FROM matchday.runs, matchday.verify(run_id) AS v`))
}
