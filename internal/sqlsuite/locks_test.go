package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// A desk makes two calls in one transaction, and another session's call arrives between them. If the three deadlock,
// one fails with that error. A refusal on its merits is no concern here.
func TestNoMixOfCallsDeadlocksWithAnotherCall(t *testing.T) {
	t.Parallel()
	const (
		reinstate = `SELECT matchday.reinstate('r', 'a')`
		answer    = `SELECT matchday.respond('r', 'b', 'Y', 'accept_and_wait')`
		byHand    = `SELECT matchday.offer_by_hand('r', 'a', 'X', 'Appeal')`
		twin      = `SELECT matchday.offer_by_hand('r', 'c', 'Y', 'Twin')`
		offer     = `SELECT matchday.make_offers(2)`
		schedule  = `SELECT matchday.schedule('r', '02:30')`
		automate  = `SELECT matchday.offer_automatically('r', enabled => false)`
		edit      = `INSERT INTO matchday.programs VALUES ('r', 'Z', 1)`
	)
	for _, mix := range []struct{ name, first, other, second string }{
		{"an appeal and the offers", reinstate, offer, byHand},
		{"two desks", reinstate, byHand, byHand},
		{"twins", byHand, twin, twin},
		{"an answer, then the offers", answer, offer, offer},
		{"the same answer twice", answer, answer, offer},
		{"a schedule, then an answer", schedule, offer, answer},
		{"an answer, then a schedule", answer, offer, schedule},
		{"automatic offers", schedule, automate, automate},
		{"erasing the round", answer, `SELECT matchday.delete_round('r')`, edit},
	} {
		t.Run(mix.name, func(t *testing.T) {
			s, _ := overtakable(t)
			s.Exec(schedule)
			desk := s.Begin(mix.first)
			wait := s.Start(mix.other)
			awaitLongLockWait(s.DB)
			_, err := desk.Exec(t.Context(), mix.second)
			require.NoError(t, err)
			require.NoError(t, desk.Commit(t.Context()))
			if err := wait(); err != nil {
				require.Regexp(t, "no longer (fits|be answered)", err)
			}
		})
	}
}

// awaitLongLockWait outlasts the short wait after which a call lets go of its locks.
func awaitLongLockWait(db *sqltest.DB) {
	db.Await(`SELECT count(*) > 0 FROM pg_locks JOIN pg_stat_activity USING (pid)
		WHERE datname = current_database() AND waitstart < clock_timestamp() - interval '80 ms'`)
}

func TestTwoDesksEachAnswerAndThenOfferByHand(t *testing.T) {
	t.Parallel()
	s, _ := overtakable(t)
	one, other := s.Begin(`SELECT matchday.reinstate('r', 'a')`), s.Begin(`SELECT matchday.reinstate('r', 'c')`)
	_, err := one.Exec(t.Context(), `SELECT matchday.offer_by_hand('r', 'a', 'X', 'Appeal')`)
	require.NoError(t, err)
	done := make(chan error)
	go func() {
		_, err := other.Exec(t.Context(), `SELECT matchday.offer_by_hand('r', 'c', 'Y', 'Appeal'); COMMIT`)
		done <- err
	}()
	awaitLongLockWait(s.DB)
	require.NoError(t, one.Commit(t.Context()))
	require.NoError(t, <-done)
	require.Equal(t, "a X, b Y, c Y", s.Seats())
}
