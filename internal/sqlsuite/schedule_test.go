package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// scheduled returns a database with one schedule, as if it had been set at the given moment. There is no worker, so the
// test fires the schedule at times of its own choice.
func scheduled(t *testing.T, options, moment string) *sqltest.DB {
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	db.Exec(`SELECT matchday.schedule('r', ` + options + `)`)
	db.Exec(`UPDATE matchday_private.schedules s SET next_run_at = matchday_private.next_due(s, $1::text::timestamptz)`,
		moment)
	return db
}

// fire tries to fire the schedule twice at the given moment, as two workers would.
func fire(db *sqltest.DB, moment string) {
	db.Exec(`SELECT matchday_private.fire_schedule_at(schedule_id, ` + moment + `)
		FROM matchday_private.schedules, generate_series(1, 2)`)
}

const dueTimes = `SELECT to_char(scheduled_for AT TIME ZONE 'UTC', 'MM-DD HH24:MI'), late FROM matchday.runs
	ORDER BY run_id`

func TestATimeThatAClockChangeSkipsOrRepeatsRunsOnce(t *testing.T) {
	t.Parallel()
	for start, want := range map[string]string{
		"2025-03-29 00:00Z": "03-29 01:30 f, 03-30 01:30 f, 03-31 00:30 f",
		"2025-10-25 00:00Z": "10-25 00:30 f, 10-26 01:30 f, 10-27 01:30 f",
	} {
		db := scheduled(t, `'02:30', 'Europe/Berlin'`, start)
		db.Exec(`SELECT matchday_private.fire_schedule_at(1, $1::text::timestamptz + step * interval '10 minutes')
			FROM generate_series(0, 6 * 70) AS step`, start)
		require.Equal(t, want, db.Text(dueTimes))
	}
}

func TestEveryZoneGetsOneRunForEachDayOfAClockChange(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'00:00'`, "2025-01-01")
	// Follows next_due across five days around every change of offset in 2025.
	require.Equal(t, "t t", db.Text(`
		WITH RECURSIVE change AS MATERIALIZED (
		    SELECT name, day::date
		    FROM pg_timezone_names, generate_series('2025-01-01'::timestamp, '2025-12-31', '1 day') AS day
		    WHERE name ~ '^[A-Z].*/' AND (day + '1 day') AT TIME ZONE name - day AT TIME ZONE name <> '24 hours'
		), walk (name, at, change_day, step, due) AS (
		    SELECT name, at, day, -2, (day - 2 + at) AT TIME ZONE name
		    FROM change, unnest('{00:00, 01:30, 02:15, 23:30}'::time[]) AS at
		    UNION ALL
		    SELECT name, at, change_day, step + 1, matchday_private.next_due(
		        jsonb_populate_record(NULL::matchday_private.schedules,
		                              jsonb_build_object('at', at, 'time_zone', name, 'last_day', change_day + step)),
		        due)
		    FROM walk WHERE step < 2
		)
		SELECT count(*) > 1000,
		       bool_and(coalesce(due AT TIME ZONE name - (change_day + step + at) BETWEEN '0' AND '2 hours', false))
		FROM walk`))
}

func TestMissedTimesBecomeOneLateRun(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'02:00'`, "2025-06-01 00:00Z")
	for _, moment := range []string{"06-01 01:59", "06-20 12:00", "06-21 02:00:05"} {
		fire(db, "'2025-"+moment+"Z'")
	}
	require.Equal(t, "06-01 02:00 t, 06-21 02:00 f", db.Text(dueTimes))
}

func TestAScheduleRunsOnlyOnItsWeekdaysAndUntilItsLastDay(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'08:00', 'pacific/auckland', '{1,5}', method => 'lottery', seed => 'nightly'`,
		"2025-06-01 00:00Z")
	db.Exec(`UPDATE matchday_private.schedules SET until = '2025-06-09'`)
	for range 5 {
		fire(db, "next_run_at")
	}
	require.Equal(t, "Mon 02, Fri 06, Mon 09", db.Text(`
		SELECT to_char(scheduled_for AT TIME ZONE 'Pacific/Auckland', 'Dy DD') FROM matchday.runs ORDER BY run_id`))
	require.Equal(t, "lottery nightly", db.Text(`SELECT DISTINCT method, seed FROM matchday.runs`))
	require.Equal(t, "Pacific/Auckland - 3",
		db.Text(`SELECT time_zone, next_run_at, last_run_id FROM matchday.schedules`))
}

func TestBadInputLeavesAFailedRunAndTheScheduleContinues(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'02:00'`, "2025-06-01 00:00Z")
	db.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'Q', 2)`)
	fire(db, "'2025-06-01 02:00Z'")
	require.Regexp(t, `^failed .*applicant 'a' ranks program 'Q'`,
		db.Text(`SELECT last_state, last_error FROM matchday.schedules`))
	db.Exec(`DELETE FROM matchday.applicant_preferences WHERE program = 'Q'`)
	fire(db, "'2025-06-02 02:00Z'")
	require.Equal(t, "failed, queued", db.Text(`SELECT state FROM matchday.runs ORDER BY run_id`))
}

func TestSettingAScheduleAgainReplacesItWithoutASecondRunToday(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'00:00'`, "2025-06-01 00:00Z")
	fire(db, "now()")
	db.Exec(`SELECT matchday.schedule('r', '23:59:59.999')`)
	require.Equal(t, "23:59:59.999 1", db.Text(`SELECT at,
		(next_run_at AT TIME ZONE 'UTC')::date - (last_run_at AT TIME ZONE 'UTC')::date FROM matchday.schedules`))
	require.Equal(t, "t f", db.Text(`SELECT matchday.unschedule('r'), matchday.unschedule('r')`))
}

func TestABadScheduleIsRefusedAtTheCall(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	for arguments, want := range map[string]string{
		`'s', '02:00'`:                        "round 's' does not exist",
		`'r', NULL`:                           "at is NULL",
		`'r', '02:00', 'Europe/Berln'`:        "time_zone 'Europe/Berln' is not the name of a region",
		`'r', '02:00', 'CEST'`:                "time_zone 'CEST'",
		`'r', '02:00', weekdays => '{0}'`:     "weekdays is {0}",
		`'r', '02:00', weekdays => '{}'`:      "weekdays is {}",
		`'r', '02:00', until => '2020-01-01'`: "leaves no day to run on",
		`'r', '02:00', method => 'boston'`:    "method 'boston' is unknown",
	} {
		assert.ErrorContains(t, db.Try(`SELECT matchday.schedule(`+arguments+`)`), want)
	}
	require.Empty(t, db.Rows(`SELECT * FROM matchday.schedules`))
}

func TestSettingAScheduleAgainKeepsARunThatIsDue(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'00:00'`, "2025-06-01 00:00Z")
	require.Contains(t, db.Notices(`SELECT matchday.schedule('r', '23:59:59.999', method => 'lottery')`),
		"still to come")
	fire(db, "now()")
	require.Equal(t, "lottery t 1", db.Text(`
		SELECT r.method, late, (next_run_at AT TIME ZONE 'UTC')::date - (last_run_at AT TIME ZONE 'UTC')::date
		FROM matchday.runs r, matchday.schedules`))
}

func TestAZoneWithinTheTimeIsWarnedOf(t *testing.T) {
	t.Parallel()
	db := scheduled(t, `'00:00'`, "2999-01-01")
	for _, at := range []string{"02:30 CET", "02:30+02", "2:30:00Z"} {
		require.Contains(t, db.Notices(`SELECT matchday.schedule('r', '`+at+`')`), "runs at 02:30:00 in UTC")
	}
	require.Empty(t, db.Notices(`SELECT matchday.schedule('r', '2:30 pm', 'Europe/Berlin')`))
}
