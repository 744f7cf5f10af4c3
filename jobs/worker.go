// Package jobs is Matchday's worker. It takes jobs from River to solve runs, fire schedules and make automatic offers,
// and it recovers the runs of workers that were lost.
//
// River only delivers jobs. The run's own row decides which worker may work on it: a worker claims the run, which
// starts an attempt, and keeps a lease on the attempt by sending heartbeats. That protocol is in
// migrations/routines/runs/attempts.sql.
package jobs

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"example.com/matchday/algo"
	"example.com/matchday/internal/connect"
	"example.com/matchday/migrations"
)

// Config configures a worker. The zero value is suitable for production.
type Config struct {
	// Logger receives a record for each event in a run's life. No record contains an applicant's name. The default is
	// slog.Default().
	Logger *slog.Logger
	// Concurrency is how many long runs the worker solves at once. It solves up to twice as many short runs in
	// addition. The default is the number of cores.
	Concurrency int
	// Memory is how many bytes the worker's runs may use together. A run waits until enough of that is free, and fails
	// if it exceeds the limit of every live worker. The default is three quarters of the container's or the machine's
	// memory.
	Memory int64
	// PollOnly makes the worker avoid LISTEN, prepared statements and session settings, which do not work through a
	// transaction pooler. A run then starts up to a second later. A worker that detects such a pooler turns PollOnly on
	// by itself.
	PollOnly bool
	// Listener, if set, serves /healthz, /readyz and /metrics until the worker stops.
	Listener net.Listener
}

// quickTimeout is the time limit for database calls that do little work. If such a call takes longer, its connection is
// presumed dead.
const quickTimeout = 5 * time.Second

// A solver is [algo.Solve], or a faulty replacement in tests.
type solver func(context.Context, *algo.Round, algo.Options) (*algo.Result, error)

type worker struct {
	Config
	id      string
	pool    *pgxpool.Pool
	solve   solver
	budget  budget
	leases  leases
	metrics *metrics
}

// Work runs a worker on a migrated database until ctx ends. It then returns its unfinished runs to the queue, without
// counting their attempts, and returns nil. The worker reconnects after an outage. It stops with an error if the
// database's schema no longer matches this build.
func Work(ctx context.Context, databaseURL string, config Config) error {
	return work(ctx, databaseURL, config, algo.Solve)
}

func work(ctx context.Context, databaseURL string, config Config, solve solver) error {
	if config.Concurrency < 0 || config.Memory < 0 {
		return fmt.Errorf("concurrency is %d and memory is %d; neither may be negative",
			config.Concurrency, config.Memory)
	}
	host, _ := os.Hostname() // the id is unique without it
	id := fmt.Sprintf("%.60s-%d-%s", host, os.Getpid(), strings.ToLower(rand.Text()[:6]))
	w := &worker{Config: config, id: id, solve: solve}
	w.Logger = cmp.Or(config.Logger, slog.Default()).With("worker_id", w.id)
	w.Concurrency = cmp.Or(config.Concurrency, runtime.GOMAXPROCS(0))
	w.Memory = cmp.Or(config.Memory, defaultMemory())
	w.budget.free = w.Memory

	var err error
	if w.pool, err = w.connect(ctx, databaseURL); err == nil {
		defer w.pool.Close()
		w.metrics = newMetrics(w.pool)
		err = migrations.Check(ctx, w.pool)
	}
	if err == nil {
		err = w.serve(ctx)
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// connect opens the worker's connection pool, and sets w.PollOnly if it detects a transaction pooler.
func (w *worker) connect(ctx context.Context, databaseURL string) (*pgxpool.Pool, error) {
	config, err := connect.Config(databaseURL)
	if err != nil {
		return nil, err
	}
	// Up to 3*Concurrency runs use one connection each. The spare connections keep the heartbeat and River from
	// waiting.
	config.MaxConns = max(config.MaxConns, int32(3*w.Concurrency+10))
	config.PingTimeout = quickTimeout
	settings := config.ConnConfig.RuntimeParams
	settings["application_name"] = cmp.Or(settings["application_name"], "matchday worker")
	if !w.PollOnly {
		if w.PollOnly, err = connect.IsPooled(ctx, &config.ConnConfig.Config); err != nil {
			return nil, err
		}
	}
	if w.PollOnly {
		config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
		return pgxpool.NewWithConfig(ctx, config)
	}
	// These settings make the server end the session of a frozen or disconnected worker, which releases its locks.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `SET idle_in_transaction_session_timeout = '1min';
			SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3`)
		// A large run's statements may take any time. A lost run is detected by its lease, not by a timeout.
		return cmp.Or(err, connect.LiftTimeouts(ctx, conn))
	}
	return pgxpool.NewWithConfig(ctx, config)
}

func (w *worker) newClient() (*river.Client[pgx.Tx], error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, &solveWorker{worker: w})
	river.AddWorker(workers, &scheduleWorker{worker: w})
	river.AddWorker(workers, &offersWorker{worker: w})
	return river.NewClient(riverpgxv5.New(w.pool), &river.Config{
		ID:      w.id,
		Schema:  "matchday_river",
		Logger:  slog.New(warningsOnly{w.Logger.Handler()}),
		Workers: workers,
		Queues: map[string]river.QueueConfig{
			"short_runs": {MaxWorkers: 2 * w.Concurrency},
			"long_runs":  {MaxWorkers: w.Concurrency},
			"schedules":  {MaxWorkers: 2},
			"offers":     {MaxWorkers: 2},
		},
		FetchCooldown:     2 * time.Millisecond, // the default would add up to 100 ms to a small run
		PollOnly:          w.PollOnly,
		ReindexerSchedule: river.NeverSchedule(), // only the tables' owner may reindex
	})
}

// serve runs River, the heartbeat, housekeeping and the HTTP endpoints until ctx ends or housekeeping finds that the
// schema has changed.
func (w *worker) serve(ctx context.Context) error {
	client, err := w.newClient()
	if err != nil {
		return err
	}
	if err := w.beat(ctx); err != nil {
		return err
	}
	// The heartbeat has its own context, so that it continues until the last run has been handed back.
	alive, signOff := context.WithCancel(context.WithoutCancel(ctx))
	running, stop := context.WithCancelCause(ctx)
	var background sync.WaitGroup
	background.Go(func() { w.runHeartbeat(alive) })
	background.Go(func() { stop(w.runHousekeeping(running)) })
	background.Go(func() { w.serveHTTP(alive) })
	defer background.Wait()
	defer signOff()
	defer stop(nil)

	// When this context ends, River stops fetching and cancels the jobs that are running.
	if err := client.Start(running); err != nil {
		return err
	}
	w.Logger.Info("worker started",
		"concurrency", w.Concurrency, "memory_bytes", w.Memory, "solver_version", algo.Version)
	<-running.Done()
	<-client.Stopped()
	w.Logger.Info("worker stopped")
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return context.Cause(running)
}

// warningsOnly is a log handler that drops River's records below the warning level.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
