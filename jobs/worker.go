// Package jobs is Matchday's worker: it takes runs, schedules and offers from River,
// and recovers the runs of workers that were lost.
//
// River delivers jobs, and the run's own row decides who may work on it. That
// protocol is in migrations/routines/runs/attempts.sql.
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

// Config sets a worker up. The zero value is fit for production.
type Config struct {
	// Logger gets a record for each turn in a run's life, with no applicant's
	// name in it. The default is slog.Default().
	Logger *slog.Logger
	// Concurrency is how many long runs are worked on at once. Twice as many
	// short runs go beside them. The default is the number of cores.
	Concurrency int
	// Memory is the bytes that runs may take together. A run that does not fit now
	// waits; one that fits no living worker fails. The default is three quarters
	// of the container's or the machine's memory.
	Memory int64
	// PollOnly does without LISTEN, prepared statements and session settings, as a
	// transaction pooler requires. A run then starts up to a second later. A worker
	// that notices such a pooler does so unasked.
	PollOnly bool
	// Listener, if set, serves /healthz, /readyz and /metrics until the worker stops.
	Listener net.Listener
}

// briefly is how long a call that does little may take before its connection counts as dead.
const briefly = 5 * time.Second

type solver func(context.Context, *algo.Round, algo.Options) (*algo.Result, error)

type worker struct {
	Config
	id      string
	pool    *pgxpool.Pool
	solve   solver
	room    room
	leases  leases
	metrics *metrics
}

// Work runs a worker on a migrated database until ctx ends. Its unfinished runs
// then go back to the queue, at no cost in attempts, and it returns nil. It
// reconnects by itself, and stops with an error if the schema moves ahead of it.
func Work(ctx context.Context, databaseURL string, config Config) error {
	return work(ctx, databaseURL, config, algo.Solve)
}

func work(ctx context.Context, databaseURL string, config Config, solve solver) error {
	if config.Concurrency < 0 || config.Memory < 0 {
		return fmt.Errorf("concurrency is %d and memory is %d; neither may be negative", config.Concurrency,
			config.Memory)
	}
	host, _ := os.Hostname() // the id is unique without it
	w := &worker{Config: config, solve: solve,
		id: fmt.Sprintf("%.60s-%d-%s", host, os.Getpid(), strings.ToLower(rand.Text()[:6]))}
	w.Logger = cmp.Or(config.Logger, slog.Default()).With("worker_id", w.id)
	w.Concurrency = cmp.Or(config.Concurrency, runtime.GOMAXPROCS(0))
	w.Memory = cmp.Or(config.Memory, defaultMemory())
	w.room.free = w.Memory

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

func (w *worker) connect(ctx context.Context, databaseURL string) (*pgxpool.Pool, error) {
	config, err := connect.Config(databaseURL)
	if err != nil {
		return nil, err
	}
	// A run uses one connection at a time. The spare ones keep the heartbeat and River from waiting.
	config.MaxConns = max(config.MaxConns, int32(3*w.Concurrency+10))
	config.PingTimeout = briefly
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
	// The server should not hold locks for long on behalf of a worker that is frozen or cut off.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `SET idle_in_transaction_session_timeout = '1min';
			SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3`)
		// The lease, not a clock, tells a long run from a lost one.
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

func (w *worker) serve(ctx context.Context) error {
	client, err := w.newClient()
	if err != nil {
		return err
	}
	if err := w.beat(ctx); err != nil {
		return err
	}
	// The heartbeat goes on until the last run has been handed back.
	alive, signOff := context.WithCancel(context.WithoutCancel(ctx))
	running, stop := context.WithCancelCause(ctx)
	var background sync.WaitGroup
	background.Go(func() { w.keepBeating(alive) })
	background.Go(func() { stop(w.keepHouse(running)) })
	background.Go(func() { w.serveHTTP(alive) })
	defer background.Wait()
	defer signOff()
	defer stop(nil)

	// When this context ends, River stops fetching and cancels the jobs in hand.
	if err := client.Start(running); err != nil {
		return err
	}
	w.Logger.Info("worker started", "concurrency", w.Concurrency, "memory_bytes", w.Memory, "solver_version",
		algo.Version)
	<-running.Done()
	<-client.Stopped()
	w.Logger.Info("worker stopped")
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return context.Cause(running)
}

// warningsOnly drops River's routine chatter.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
