package jobs_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
)

func TestManyWorkersFireAScheduleOnce(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	for range 3 {
		db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	}
	db.Await(`SELECT count(*) = 3 FROM matchday.workers`)
	db.Exec(`SELECT matchday.schedule(
		'tiny', (clock_timestamp() AT TIME ZONE 'Asia/Kathmandu' + interval '3 seconds')::time, 'Asia/Kathmandu',
		method => 'lottery')`)
	db.Await(`SELECT last_state = 'succeeded' FROM matchday.schedules`)
	db.Await(`SELECT bool_and(finalized_at IS NOT NULL) FROM matchday_river.river_job`)
	require.Equal(t, "lottery f t 1 day", db.Text(`
		SELECT r.method, late, submitted_at >= scheduled_for, next_run_at - scheduled_for
		FROM matchday.runs r JOIN matchday.schedules USING (round)`))
}

func TestAWorkerCatchesUpAfterDowntime(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Exec(`SELECT matchday.schedule('tiny', (now() AT TIME ZONE 'UTC' - interval '1 hour')::time);
		UPDATE matchday_private.schedules SET next_run_at = next_run_at - interval '5 days'`)
	require.Equal(t, "t", db.Text(`SELECT overdue FROM matchday.schedules`))
	db.Work(jobs.Config{})
	db.Await(`SELECT last_state = 'succeeded' FROM matchday.schedules`)
	require.Equal(t, "t f t",
		db.Text(`SELECT late, overdue, next_run_at > now() FROM matchday.runs, matchday.schedules`))
}

func TestAStatementTimeoutDoesNotFailAScheduledRun(t *testing.T) {
	t.Parallel()
	for name, config := range map[string]jobs.Config{"direct": {}, "poll only": {PollOnly: true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := sqltest.New(t).Season(chain)
			worker := s.Login("IN ROLE matchday_worker")
			s.Exec(`ALTER ROLE ` + worker.Text(`SELECT session_user`) + ` SET statement_timeout = '1s';
				CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql
					AS 'BEGIN PERFORM pg_sleep(1.1); RETURN NULL; END';
				CREATE TRIGGER slowly AFTER INSERT ON matchday_private.inputs EXECUTE FUNCTION slowly();
				CREATE TRIGGER slowly AFTER INSERT ON matchday_private.results EXECUTE FUNCTION slowly()`)
			worker.Work(config)
			s.Automate()
			s.Night()
			s.Succeeds(1)
		})
	}
}

func TestAScheduleThatCannotDoItsWorkSaysWhyAndGivesUp(t *testing.T) {
	t.Parallel()
	for table, outcome := range map[string]string{"inputs": "last_error", "offered_runs": "offers_withheld"} {
		t.Run(table, func(t *testing.T) {
			t.Parallel()
			s := sqltest.NewSeason(t, chain)
			s.Offer("lottery")
			s.Automate()
			s.Exec(`UPDATE matchday_private.settings SET attempts = 2; UPDATE matchday.programs SET capacity = 2;
				CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
				CREATE TRIGGER fail BEFORE INSERT ON matchday_private.` + table + ` EXECUTE FUNCTION fail()`)
			s.BeginNight()
			s.Await(`SELECT last_error ~ 'will be tried again.*disk_full' FROM matchday.schedules`)
			s.AwaitMorning()
			require.Regexp(t, "^gave up after 2 attempts: .*disk_full",
				s.Text(`SELECT `+outcome+` FROM matchday.schedules`))
		})
	}
}

func TestAScheduledRoundWithoutAPairFails(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; X:")
	s.Automate()
	s.Night()
	require.Regexp(t, "^failed 1 the round has choices, but no program ranks anyone who chose it",
		s.Text(`SELECT state, attempts, error FROM matchday.wait(1)`))
}
