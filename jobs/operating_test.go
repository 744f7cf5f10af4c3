package jobs_test

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestLogsNameRunsAndNoApplicants(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("secret1: X; secret2: X; X: (secret1 secret2)"))
	worker := startWorker(t, db, "--log-format", "json", "--log-level", "debug")
	db.Run("'r'")
	worker.Await("run succeeded")
	db.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'secret1', 'Q', 2);
		SELECT matchday.schedule('r', '00:00');
		UPDATE matchday_private.schedules SET next_run_at = now()`)
	worker.Await("schedule fired")

	require.NotContains(t, worker.Output(), "secret")
	for line := range strings.Lines(worker.Output()) {
		var record struct {
			Msg   string
			RunID int `json:"run_id"`
		}
		require.NoError(t, json.Unmarshal([]byte(line), &record))
		if strings.HasPrefix(record.Msg, "run ") {
			require.Equal(t, 1, record.RunID, line)
		}
	}
}

func TestHealthAndMetrics(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	worker := db.Login("IN ROLE matchday_worker")
	role := worker.Text(`SELECT session_user`)
	worker.Work(jobs.Config{Listener: listener, Concurrency: 1})
	awaitPage := func(path, want string) {
		require.Eventually(t, func() bool {
			response, err := http.Get("http://" + listener.Addr().String() + path)
			if err != nil {
				return false
			}
			defer response.Body.Close()
			body, _ := io.ReadAll(response.Body)
			return strings.Contains(response.Status+" "+string(body), want)
		}, time.Minute, 100*time.Millisecond, "%s never showed %s", path, want)
	}
	db.Run("'tiny'")
	db.Exec(`UPDATE matchday_private.settings SET traced_events = 2000`)
	db.Submit("'r', trace => true")
	running, queued := db.Submit(endless), db.Submit(endless)
	for _, line := range []string{
		"matchday_queued_runs 1", "matchday_running_runs 1", "matchday_failed_runs_last_day 1",
		"matchday_overdue_schedules 0", "matchday_workers 1",
		`matchday_attempts_total{outcome="succeed"} 1`, `matchday_attempts_total{outcome="fail"} 1`,
		`matchday_phase_seconds_count{phase="saving"} 1`,
	} {
		awaitPage("/metrics", line+"\n")
	}
	db.Exec(`SELECT matchday.cancel($1), matchday.cancel($2)`, queued, running)

	db.Exec(`SELECT matchday.make_offers(1), matchday.schedule('tiny', '00:00'), matchday.offer_automatically('tiny');
		DELETE FROM matchday.program_preferences WHERE round = 'tiny'`)
	sqltest.Season{DB: db}.Night()
	for _, line := range []string{
		"matchday_withheld_schedules 1", "matchday_standing_offers 1", "matchday_open_offers 1",
	} {
		awaitPage("/metrics", line+"\n")
	}

	awaitPage("/readyz", "200 OK")
	db.Exec(`ALTER ROLE ` + role + ` NOLOGIN`)
	db.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = $1`, role)
	awaitPage("/readyz", "503 Service Unavailable no answer from the database")
	awaitPage("/healthz", "200 OK")
	db.Exec(`ALTER ROLE ` + role + ` LOGIN`)
	awaitPage("/readyz", "200 OK")
}

func TestPollOnlyWorksBehindPgBouncer(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := newDatabase(t)
	worker := startWorker(t, db, "--poll-only", "--database-url", db.BehindPgBouncer("transaction"))
	db.Exec(`SELECT matchday.schedule('r', '00:00'); UPDATE matchday_private.schedules SET next_run_at = now();
		SELECT matchday.submit('tiny', seed => seed::text) FROM generate_series(1, 10) AS seed`)
	db.Await(`SELECT count(*) = 11 FROM matchday.runs WHERE state = 'succeeded' AND attempts = 1`)
	run := db.Submit(endless)
	awaitPhase(db, run, "searching")
	db.Exec(`SELECT matchday.cancel($1)`, run)
	worker.Await("run dropped")
	require.NotRegexp(t, "WARN|ERROR", worker.Output())
}

func TestARestoredDumpFinishesVerifiesAndReplaysItsRuns(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := newDatabase(t)
	stop := db.Work(jobs.Config{})
	finished := db.Run("'r', 'largest', effort => 10000000")
	stop()
	queued := db.Submit("'r'")

	restored := sqltest.Empty(t)
	restored.Psql(db.Dump())
	startWorker(t, restored)
	for _, run := range []int{finished, queued, restored.Submit("'tiny'")} {
		require.NoError(t, jobs.Replay(t.Context(), restored.Pool, int64(restored.Succeeds(run))))
	}
}
