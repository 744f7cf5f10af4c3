package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// overtakable returns a season with a run, not yet offered, that moves b from Y to X and gives Y to c.
func overtakable(t *testing.T) (sqltest.Season, string) {
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Respond("a", "X", "decline")
	return s, fmt.Sprintf(`SELECT matchday.make_offers(%d)`, s.Run("'r', 'waitlist'"))
}

// inOrder has the second statement wait behind the first, and returns its error.
func inOrder(t *testing.T, db *sqltest.DB, first, second string) error {
	tx := db.Begin(first)
	wait := db.Start(second)
	db.AwaitLockWait()
	require.NoError(t, tx.Commit(t.Context()))
	return wait()
}

func TestAnAnswerAndOffersTakeTurns(t *testing.T) {
	t.Parallel()
	const accept = `SELECT matchday.respond('r', 'b', 'Y', 'accept')`
	s, offer := overtakable(t)
	require.ErrorContains(t, inOrder(t, s.DB, accept, offer), "no longer wait")
	require.Equal(t, "b Y", s.Seats())

	s, offer = overtakable(t)
	require.ErrorContains(t, inOrder(t, s.DB, offer, accept), "is at 'X'")
	require.Equal(t, "b X, c Y", s.Seats())

	s, offer = overtakable(t)
	require.NoError(t, inOrder(t, s.DB, offer, `SELECT matchday.withdraw('r', 'c')`))
	require.Equal(t, "b X", s.Seats())
}

func TestTwoCallsMakeARunsOffersOnce(t *testing.T) {
	t.Parallel()
	s, offer := overtakable(t)
	require.NoError(t, inOrder(t, s.DB, offer, offer))
	require.Equal(t, "4 2",
		s.Text(`SELECT count(*), (SELECT count(*) FROM matchday.publications) FROM matchday.offers`))
}

func TestTwoRunsCannotBothOfferASeat(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: (a b)")
	s.Run("'r'")
	s.Exec(`UPDATE matchday.applicants SET lottery_number = -lottery_number`)
	s.Run("'r'")
	require.ErrorContains(t, inOrder(t, s.DB, `SELECT matchday.make_offers(1)`, `SELECT matchday.make_offers(2)`),
		"take the seat at 'X' from 'a'")
	require.Equal(t, "a X", s.Seats())
}

func TestPublishNeverSlipsPastTheFirstOffers(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; X: a")
	s.Run("'r'")
	s.Run("'r'")
	earlier := s.Begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT 1`)
	require.ErrorContains(t, inOrder(t, s.DB, `SELECT matchday.make_offers(1)`, `SELECT matchday.publish(2)`),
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
	require.ErrorContains(t, inOrder(t, s.DB, `SELECT matchday.withdraw('r', 'a')`,
		`SELECT matchday.respond('r', 'a', 'X', 'accept')`), "'a' withdrew on")
	require.Equal(t, "offered, withdrawn", s.Text(`SELECT event FROM matchday.timeline WHERE applicant = 'a'`))
}
