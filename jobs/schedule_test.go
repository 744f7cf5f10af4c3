package jobs_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/jobs"
)

func TestManyWorkersFireAScheduleOnce(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	for range 3 {
		db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	}
	db.Await(`SELECT count(*) = 3 FROM matchday.workers`)
	db.Exec(`SELECT matchday.schedule('tiny', (clock_timestamp() AT TIME ZONE 'Asia/Kathmandu' + interval '3 seconds')::time, 'Asia/Kathmandu', method => 'lottery')`)
	db.Await(`SELECT last_state = 'succeeded' FROM matchday.schedules`)
	db.Await(`SELECT bool_and(finalized_at IS NOT NULL) FROM matchday_river.river_job`)
	require.Equal(t, "lottery f t 1 day",
		db.Text(`SELECT r.method, late, submitted_at >= scheduled_for, next_run_at - scheduled_for FROM matchday.runs r JOIN matchday.schedules USING (round)`))
}

func TestAWorkerCatchesUpAfterDowntime(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Exec(`SELECT matchday.schedule('tiny', (now() AT TIME ZONE 'UTC' - interval '1 hour')::time);
		UPDATE matchday_private.schedules SET next_run_at = next_run_at - interval '5 days'`)
	require.Equal(t, "t", db.Text(`SELECT overdue FROM matchday.schedules`))
	db.Work(jobs.Config{})
	db.Await(`SELECT last_state = 'succeeded' FROM matchday.schedules`)
	require.Equal(t, "t f t", db.Text(`SELECT late, overdue, next_run_at > now() FROM matchday.runs, matchday.schedules`))
}
