package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// One transaction makes two calls, and another session's call arrives between them. A deadlock would fail one of the
// three. The other session's call may be refused because the season has changed, which is not a fault.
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
		{"two officers", reinstate, byHand, byHand},
		{"twins", byHand, twin, twin},
		{"an answer, then the offers", answer, offer, offer},
		{"the same answer twice", answer, answer, offer},
		{"a schedule, then an answer", schedule, offer, answer},
		{"an answer, then a schedule", answer, offer, schedule},
		{"automatic offers", schedule, automate, automate},
		{"erasing the round", answer, `SELECT matchday.delete_round('r')`, edit},
	} {
		t.Run(mix.name, func(t *testing.T) {
			s, _ := withPendingRun(t)
			s.Exec(schedule)
			tx := s.Begin(mix.first)
			wait := s.Start(mix.other)
			awaitLongLockWait(s.DB)
			_, err := tx.Exec(t.Context(), mix.second)
			require.NoError(t, err)
			require.NoError(t, tx.Commit(t.Context()))
			if err := wait(); err != nil {
				require.Regexp(t, "no longer (fits|be answered)", err)
			}
		})
	}
}

// awaitLongLockWait waits until a session has been blocked for 80 ms. That is longer than the first short wait, after
// which a call releases the locks that it has taken.
func awaitLongLockWait(db *sqltest.DB) {
	db.Await(`SELECT count(*) > 0 FROM pg_locks JOIN pg_stat_activity USING (pid)
		WHERE datname = current_database() AND waitstart < clock_timestamp() - interval '80 ms'`)
}

func TestTwoTransactionsThatReinstateAndThenOfferByHandDoNotDeadlock(t *testing.T) {
	t.Parallel()
	s, _ := withPendingRun(t)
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

// Postgres sometimes reports a lock timeout as a cancellation. That is too rare to wait for, so a trigger raises the
// same error.
func TestALockTimeoutThatIsReportedAsACancellationIsRetried(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Exec(`CREATE SEQUENCE tries;
		CREATE FUNCTION cancel_once() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
		    IF nextval('public.tries') = 1 THEN
		        PERFORM pg_sleep(0.06);
		        RAISE query_canceled;
		    END IF;
		    RETURN NEW;
		END $$;
		CREATE TRIGGER cancel_once BEFORE INSERT ON matchday_private.applicant_states
		FOR EACH ROW EXECUTE FUNCTION cancel_once()`)
	require.Equal(t, "t", s.Text(`SELECT matchday.withdraw('r', 'a')`))

	s.Begin(`SELECT matchday.withdraw('r', 'b')`)
	require.ErrorContains(t, s.Try(`SET LOCAL statement_timeout = '1s'; SELECT matchday.withdraw('r', 'b')`),
		"statement timeout", "a caller's own cancellation still ends the wait")
}
