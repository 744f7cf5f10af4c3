package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestAnAnswerAndMakeOffersWaitForEachOther(t *testing.T) {
	t.Parallel()
	const accept = `SELECT matchday.respond('r', 'b', 'Y', 'accept')`
	s, offer := withPendingRun(t)
	require.ErrorContains(t, runBehind(t, s.DB, accept, offer), "no longer wait")
	require.Equal(t, "b Y", s.Seats())

	s, offer = withPendingRun(t)
	require.ErrorContains(t, runBehind(t, s.DB, offer, accept), "is at 'X'")
	require.Equal(t, "b X, c Y", s.Seats())

	s, offer = withPendingRun(t)
	require.NoError(t, runBehind(t, s.DB, offer, `SELECT matchday.withdraw('r', 'c')`))
	require.Equal(t, "b X", s.Seats())
}

func TestTwoCallsMakeARunsOffersOnce(t *testing.T) {
	t.Parallel()
	s, offer := withPendingRun(t)
	require.NoError(t, runBehind(t, s.DB, offer, offer))
	require.Equal(t, "4 2",
		s.Text(`SELECT count(*), (SELECT count(*) FROM matchday.publications) FROM matchday.offers`))
}

func TestTwoRunsCannotBothOfferASeat(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: (a b)")
	s.Run("'r'")
	s.Exec(`UPDATE matchday.applicants SET lottery_number = -lottery_number`)
	s.Run("'r'")
	require.ErrorContains(t, runBehind(t, s.DB, `SELECT matchday.make_offers(1)`, `SELECT matchday.make_offers(2)`),
		"take the seat at 'X' from 'a'")
	require.Equal(t, "a X", s.Seats())
}

func TestAPublishThatRacesWithTheFirstOffersIsRefused(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; X: a")
	s.Run("'r'")
	s.Run("'r'")
	earlier := s.Begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT 1`)
	require.ErrorContains(t, runBehind(t, s.DB, `SELECT matchday.make_offers(1)`, `SELECT matchday.publish(2)`),
		"has offers")
	_, err := earlier.Exec(t.Context(), `SELECT matchday.publish(2)`)
	require.ErrorContains(t, err, "could not serialize")
}

func TestAnAnswerJustInTimeKeepsItsSeat(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	s.Offer("lottery")
	answer := s.Begin(`SELECT`)
	s.Exec(`SELECT matchday.extend_offer('r', 'a', clock_timestamp() + '2 seconds')`)
	_, err := answer.Exec(t.Context(), `SELECT matchday.respond('r', 'a', 'X', 'accept')`)
	require.NoError(t, err)
	s.Await(`SELECT state = 'expired' FROM matchday.offers`)

	run := s.Run("'r', 'waitlist'")
	require.Equal(t, "a -, b X", s.Places(run), "the run cannot see the answer yet")
	wait := s.Start(`SELECT matchday.make_offers($1)`, run)
	s.AwaitLockWait()
	require.NoError(t, answer.Commit(t.Context()))
	require.ErrorContains(t, wait(), "take the seat at 'X' from 'a'")
	require.Equal(t, "a X", s.Seats())
}

func TestAnAnswerIsNotLateForHavingWaited(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	s.Offer("lottery")
	run := s.Run("'r', 'waitlist'")
	offering := s.Begin(`SELECT`)
	s.Exec(`SELECT matchday.extend_offer('r', 'a', clock_timestamp() + '2 seconds')`)
	_, err := offering.Exec(t.Context(), `SELECT matchday_private.lock_season('r')`)
	require.NoError(t, err)
	wait := s.Start(`SELECT matchday.respond('r', 'a', 'X', 'accept')`)
	s.Await(`SELECT state = 'expired' FROM matchday.offers`)
	_, err = offering.Exec(t.Context(), `SELECT matchday.make_offers($1)`, run)
	require.NoError(t, err)
	require.NoError(t, offering.Commit(t.Context()))
	require.NoError(t, wait())
	require.Equal(t, "a X", s.Seats())
}

func TestAnOldTransactionCannotAnswerLate(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; X: a")
	s.Offer("lottery")
	old := s.Begin(`SELECT`)
	s.Expire("a")
	_, err := old.Exec(t.Context(), `SELECT matchday.respond('r', 'a', 'X', 'accept')`)
	require.ErrorContains(t, err, "expired on")
}

func TestAnswersOfDifferentApplicantsDoNotWaitForEachOther(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Begin(`SELECT matchday.respond('r', 'a', 'X', 'decline')`)
	s.Exec(`SET LOCAL lock_timeout = '1s'; SELECT matchday.respond('r', 'b', 'Y', 'decline'), matchday.submit('r')`)
}

func TestOneApplicantsAnswersAreKeptInOrder(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	require.ErrorContains(t, runBehind(t, s.DB, `SELECT matchday.withdraw('r', 'a')`,
		`SELECT matchday.respond('r', 'a', 'X', 'accept')`), "'a' withdrew on")
	require.Equal(t, "offered, withdrawn", s.Events("a"))
}

func TestAnOlderSnapshotCannotPublishPastAWithdrawal(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X: a b c")
	s.Run("'r'")
	const repeatable, publish = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT matchday.publish(1)`
	old := s.Begin(repeatable, `SELECT FROM matchday.rounds`)
	s.Exec(`SELECT matchday.withdraw('r', 'b')`)
	_, err := old.Exec(t.Context(), publish)
	require.ErrorContains(t, err, "SQLSTATE 40001")
	require.NoError(t, old.Rollback(t.Context()))
	require.NoError(t, s.Begin(repeatable, publish).Commit(t.Context()))
	require.Equal(t, "r X 1 c", s.Text(`TABLE matchday.current_waitlists`))
}
