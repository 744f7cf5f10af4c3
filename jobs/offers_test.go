package jobs_test

import (
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// chain is a round in which a gets X and b gets Y. If a gives X up, b moves to X and c gets Y.
const chain = "a: X; b: X Y; c: Y; X: a b; Y: b c"

const (
	// stopSaves blocks every run at its save, which is after the run has frozen the round.
	stopSaves = `LOCK matchday_private.results IN SHARE MODE`
	withheld  = `SELECT offers_withheld FROM matchday.schedules`
)

func TestAfterTheFirstOffersAScheduleRunsWaitlistAndOffersAutomatically(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season(chain)
	worker := startWorker(t, s.DB)
	s.Automate()
	s.Night()
	require.Empty(t, s.Seats(), "a schedule must not make the first offers")
	s.Exec(`SELECT matchday.make_offers($1, now() + '3 days')`, s.Succeeds(1))
	s.Respond("a", "X", "decline")
	s.Night()
	require.Equal(t, "largest, waitlist", s.Text(`SELECT method FROM matchday.runs ORDER BY run_id`))
	require.Equal(t, "b X 7, c Y 7", s.Text(`
		SELECT applicant, program, round(extract(epoch FROM respond_by - offered_at) / 86400)
		FROM matchday.offers WHERE run_id = 2 ORDER BY 1`))
	worker.Await("offers=2")

	s.Exec(`SELECT matchday.offer_automatically('r', enabled => false), matchday.withdraw('r', 'b'),
		matchday.reinstate('r', 'a')`)
	s.Night()
	require.Equal(t, "c Y", s.Seats())
	require.Equal(t, "f succeeded -",
		s.Text(`SELECT offers_automatically, last_state, offers_withheld FROM matchday.schedules`))
}

func TestAnOfferByHandDoesNotStartAutomaticOnes(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Automate()
	s.Exec(`SELECT matchday.offer_by_hand('r', 'c', 'Y', 'Named in a care plan')`)
	s.Night()
	require.Equal(t, "c Y", s.Seats())
	require.Contains(t, s.Text(withheld), "first offers are made by a person")
}

func TestAHalfLoadedRoundWithholdsAutomaticOffers(t *testing.T) {
	t.Parallel()
	for _, table := range []string{"applicant_preferences", "program_preferences"} {
		s := sqltest.Season{DB: sqltest.WithWorker(t)}
		s.Load("r", testround.Agreed(10))
		s.Offer("lottery")
		s.Automate()
		s.Exec(`SELECT matchday.withdraw('r', 'a0'); CREATE TABLE kept AS TABLE matchday.` + table)
		s.Exec(`DELETE FROM matchday.` + table + ` WHERE applicant = 'a1'`)
		for range 2 {
			s.Night()
			require.Contains(t, s.Text(withheld),
				"matchday."+table+" had 100 rows in run 1, which was offered, and only 90")
			require.Equal(t, 10, s.Int(`SELECT count(*) FROM matchday.offers`))
		}
		s.Exec(`INSERT INTO matchday.` + table + ` SELECT * FROM kept WHERE (applicant, program) = ('a1', 'P0')`)
		s.Night()
		require.Equal(t, "-", s.Text(withheld))
		require.Contains(t, s.Seats(), "a1 P0")
	}
}

func TestAFailedOrDamagedScheduledRunWithholdsItsOffers(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Automate()
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'c', 'Q')`)
	s.Night()
	require.Regexp(t, "^run 2 ended as failed: .*guaranteed a seat at 'Q'", s.Text(withheld))

	s.Exec(`DELETE FROM matchday.guaranteed_seats; SET LOCAL matchday.erasing = on;
		UPDATE matchday_private.frozen_programs SET capacity = 2`)
	s.Night()
	require.Contains(t, s.Text(withheld), "run 3 does not verify")
	s.Exec(`UPDATE matchday.programs SET capacity = 3`)
	s.Offer("waitlist")
	require.Equal(t, "-", s.Text(withheld), "offers that a person makes clear offers_withheld")
}

func TestAnOfferByHandDuringARunMakesTheScheduleRunAgain(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X: a b c")
	s.Offer("lottery")
	s.Automate()
	s.Respond("a", "X", "decline")
	release := takeLock(t, s.DB, stopSaves)
	s.BeginNight()
	s.AwaitLockWait()
	s.Exec(`SELECT matchday.offer_by_hand('r', 'c', 'X', 'Appeal')`)
	release()
	s.AwaitMorning()
	require.Equal(t, "c X", s.Seats())
	require.Equal(t, "1, 3", s.Text(`SELECT run_id FROM matchday.publications ORDER BY 1`))
}

func TestAutomaticOffersAreMadeOnceIfTheirWorkerIsKilled(t *testing.T) {
	t.Parallel()
	for name, lock := range size.Cases("while they are made", map[string]string{
		"before they begin":   `SELECT FROM matchday.rounds FOR NO KEY UPDATE`,
		"while they are made": `LOCK matchday_private.timeline IN SHARE MODE`,
	}) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := shortenLease(sqltest.New(t)).Season(chain)
			victim := startWorker(t, s.DB)
			s.Offer("lottery")
			s.Automate()
			s.Respond("a", "X", "decline")
			release := takeLock(t, s.DB, lock)
			s.BeginNight()
			s.AwaitLockWait()
			victim.Kill()
			s.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
				WHERE datname = current_database() AND application_name = 'matchday worker'`)
			release()
			require.Equal(t, "b Y", s.Seats())

			startWorker(t, s.DB)
			startWorker(t, s.DB)
			s.AwaitMorning()
			require.Equal(t, "b X, c Y",
				s.Text(`SELECT applicant, program FROM matchday.offers WHERE run_id > 1 ORDER BY 1`))
			require.Equal(t, 2, s.Int(`SELECT count(*) FROM matchday.runs`))
		})
	}
}

// waitingForX returns a season with automatic offers, in which every applicant holds a seat at Y and waits for X. X has
// no seats yet.
func waitingForX(t *testing.T, people int) sqltest.Season {
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Exec(`INSERT INTO matchday.rounds VALUES ('r')`)
	s.Exec(`INSERT INTO matchday.programs VALUES ('r', 'X', 0), ('r', 'Y', $1)`, people)
	s.Exec(`INSERT INTO matchday.applicant_preferences
		SELECT 'r', 'a' || n, chr(87 + rank), rank FROM generate_series(1, $1) n, generate_series(1, 2) rank`, people)
	s.Exec(`INSERT INTO matchday.program_preferences
		SELECT round, program, applicant, substr(applicant, 2)::integer FROM matchday.applicant_preferences`)
	s.Offer("lottery")
	s.Automate()
	return s
}

func TestAStreamOfAcceptancesCannotPostponeAutomaticOffersForEver(t *testing.T) {
	t.Parallel()
	people := size.Of[int64](400, 2000)
	s := waitingForX(t, int(people))
	// A large rise in capacity would withhold the automatic offers. So X gets its seats while it ranks nobody, a manual
	// run confirms them, and only then does X get its list back.
	s.Exec(`UPDATE matchday.programs SET capacity = $1`, people)
	s.Exec(`CREATE TABLE ranks AS SELECT * FROM matchday.program_preferences WHERE program = 'X';
		DELETE FROM matchday.program_preferences WHERE program = 'X'`)
	s.Offer("waitlist")
	s.Exec(`INSERT INTO matchday.program_preferences SELECT * FROM ranks; DROP TABLE ranks`)
	// The run moves everyone, so any acceptance invalidates it. Blocking the save makes sure that some acceptances
	// arrive during the first run.
	release := takeLock(t, s.DB, stopSaves)
	s.BeginNight()
	s.AwaitLockWait()
	var (
		next, accepted atomic.Int64
		families       errgroup.Group
	)
	for range 4 {
		families.Go(func() error {
			for {
				err := s.Try(`SELECT matchday.respond('r', $1, 'Y', 'accept'), pg_sleep(0.02)`,
					fmt.Sprint("a", next.Add(1)))
				if err != nil {
					return err
				}
				accepted.Add(1)
			}
		})
	}
	s.Await(`SELECT count(*) > 0 FROM matchday.current_places WHERE state = 'accepted'`)
	release()
	s.AwaitMorning()
	// On a slow machine, an acceptance reaches the limit of its wait before the new offer is made.
	require.Regexp(t, "is at 'X', and is open|may be about to be replaced", families.Wait())
	require.Equal(t, fmt.Sprintf("X open %d, Y accepted %d", people-accepted.Load(), accepted.Load()),
		s.Text(`SELECT program, state, count(*) FROM matchday.current_places GROUP BY 1, 2 ORDER BY 1`))
	require.Equal(t, 4, s.Int(`SELECT count(*) FROM matchday.runs`))
}

func TestOnlyAcceptancesThatCouldInvalidateARunWaitAndOnlyUntilTheLimit(t *testing.T) {
	t.Parallel()
	s := waitingForX(t, 6)
	s.Exec(`SELECT matchday.offer_by_hand('r', 'a1', 'X', 'Appeal'),
		matchday.extend_offer('r', 'a2', now() + '1 minute');
		UPDATE matchday_private.schedules SET acceptances_wait_until = now() + '1 hour'`)
	s.Exec(`SET LOCAL statement_timeout = '30s';
		SELECT matchday.respond('r', 'a1', 'X', 'accept'), matchday.respond('r', 'a2', 'Y', 'accept'),
		       matchday.respond('r', 'a3', 'Y', 'decline'), matchday.respond('r', 'a4', 'Y', 'accept_and_wait'),
		       matchday.withdraw('r', 'a5')`)
	wait := s.Start(`SELECT matchday.respond('r', 'a6', 'Y', 'accept')`)
	s.Await(`SELECT count(*) = 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`)
	s.Exec(`UPDATE matchday_private.schedules SET acceptances_wait_until = clock_timestamp() + '100 ms'`)
	require.NoError(t, wait())
}

func TestOnceARerunHasAResultOnlyTheApplicantsItMovesCannotAccept(t *testing.T) {
	t.Parallel()
	s := waitingForX(t, 3)
	s.Exec(`UPDATE matchday.programs SET capacity = 1 WHERE program = 'X'`)
	s.Exec(`UPDATE matchday_private.schedules SET acceptances_wait_until = now() + '1 hour', offers_due = true,
		last_run_id = $1, retry_at = now() + '1 hour'`, s.Run("'r', 'waitlist'"))
	s.Exec(`SET LOCAL statement_timeout = '30s'; SELECT matchday.respond('r', 'a2', 'Y', 'accept')`)
	require.ErrorContains(t,
		s.Try(`SET LOCAL statement_timeout = '30s'; SELECT matchday.respond('r', 'a1', 'Y', 'accept')`),
		"may be about to be replaced")
}

func TestAScheduleWhoseRunsKeepBeingInvalidatedWithholdsOffersAndSaysWhy(t *testing.T) {
	t.Parallel()
	s := waitingForX(t, 3)
	// The trigger gives X a seat before each run is frozen, and removes the seat before that run's offers are made.
	s.Exec(`UPDATE matchday.programs SET capacity = 1 WHERE program = 'X';
		CREATE FUNCTION set_seats() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			UPDATE matchday.programs SET capacity = (NOT NEW.offers_due)::integer WHERE program = 'X';
			RETURN NULL; END $$;
		CREATE TRIGGER set_seats AFTER UPDATE OF offers_due ON matchday_private.schedules
			FOR EACH ROW EXECUTE FUNCTION set_seats()`)
	s.Night()
	require.Contains(t, s.Text(withheld), "run 6 no longer fits round 'r': it would put a newcomer at 'X'")
	s.Exec(`SET LOCAL statement_timeout = '30s'; SELECT matchday.respond('r', 'a1', 'Y', 'accept')`)
}

func TestWorkersRecordAnExpirySoThatALaterChoiceIsNotGivenUp(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; X: a; Y: a")
	s.Offer("lottery")
	s.Expire("a")
	s.Await(`SELECT state = 'expired' FROM matchday_private.offers`)
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'Y', 2)`)
	s.Offer("waitlist")
	require.Equal(t, "a Y", s.Seats())
}
