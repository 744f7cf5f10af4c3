package console

import (
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/console/query"
)

const (
	longestSignIn         = 12 * time.Hour
	mostSessions          = 500
	connectionsPerSession = 6
)

// A session is one browser's sign-in. Its password is kept only in the settings of its connection pool.
type session struct {
	id, formToken string
	pool          *pgxpool.Pool
	ends          time.Time
	expiry        *time.Timer
	// slowSlot lets one slow request run at a time, so that connections remain for ordinary pages.
	slowSlot chan struct{}
	// ctx is cancelled, by end, when the sign-in ends.
	ctx context.Context
	end context.CancelFunc

	mutex sync.Mutex
	news  []string // for the next page
}

// newSession opens a connection pool, and returns once the server has accepted the login.
func newSession(ctx context.Context, config *pgxpool.Config) (*session, error) {
	config.MinConns, config.MinIdleConns, config.MaxConns = 0, 0, connectionsPerSession
	// Connections are replaced this often, so that a changed password or a disabled login soon ends the sign-in.
	config.MaxConnLifetime = 5 * time.Minute
	config.MaxConnIdleTime, config.HealthCheckPeriod = 2*time.Minute, 15*time.Second
	// Unnamed statements work through a transaction pooler, and Postgres plans each for its actual arguments.
	config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	// When the browser leaves a page, its query must be cancelled on the server too.
	config.ConnConfig.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: 2 * time.Second}
	}
	config.ConnConfig.OnNotice = query.KeepNotice
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, err
	}
	lifetime, end := context.WithCancel(context.Background())
	return &session{
		id: rand.Text(), formToken: rand.Text(), pool: pool, ends: time.Now().Add(longestSignIn),
		slowSlot: make(chan struct{}, 1), ctx: lifetime, end: end,
	}, nil
}

// swapNews stores the messages to show on the next page, and returns those that were stored before.
func (s *session) swapNews(news []string) []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.news, news = news, s.news
	return news
}

type sessions struct {
	mutex sync.Mutex
	byID  map[string]*session
}

// add registers a session. If there are too many, it first ends the oldest.
func (all *sessions) add(s *session, idleFor time.Duration) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if all.byID == nil {
		all.byID = map[string]*session{}
	}
	if len(all.byID) >= mostSessions {
		all.remove(slices.MinFunc(slices.Collect(maps.Values(all.byID)),
			func(a, b *session) int { return a.ends.Compare(b.ends) }))
	}
	all.byID[s.id], s.expiry = s, time.AfterFunc(idleFor, func() { all.end(s) })
}

// resume returns a session and restarts its idle timer. It returns nil if the sign-in has ended.
func (all *sessions) resume(id string, idleFor time.Duration) *session {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	s := all.byID[id]
	if s != nil {
		s.expiry.Reset(min(idleFor, time.Until(s.ends)))
	}
	return s
}

func (all *sessions) end(s *session) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	all.remove(s)
}

func (all *sessions) endAll() {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	for _, s := range all.byID {
		all.remove(s)
	}
}

// remove ends a session. The caller must have locked the mutex.
func (all *sessions) remove(s *session) {
	delete(all.byID, s.id)
	s.expiry.Stop()
	s.end()
	go s.pool.Close() // Close waits for running queries
}
