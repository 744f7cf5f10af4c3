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
	longestSignIn = 12 * time.Hour
	mostSessions  = 500
)

// A session is one browser's sign-in. Its password is in its pool's settings, and nowhere else.
type session struct {
	id, formToken string
	pool          *pgxpool.Pool
	ends          time.Time
	expiry        *time.Timer
	// slow admits one report or check at a time, which leaves connections for the pages.
	slow chan struct{}
	// lasting ends with the sign-in.
	lasting context.Context
	end     context.CancelFunc

	mutex sync.Mutex
	news  []string // for the next page
}

// newSession returns once the server has let the login in.
func newSession(ctx context.Context, config *pgxpool.Config) (*session, error) {
	config.MinConns, config.MinIdleConns, config.MaxConns = 0, 0, 6
	// Connections are made anew this often, so a password that was changed or a login that was barred soon counts.
	config.MaxConnLifetime = 5 * time.Minute
	config.MaxConnIdleTime, config.HealthCheckPeriod = 2*time.Minute, 15*time.Second
	// Unnamed statements work through a transaction pooler, and are planned for the round in hand.
	config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	// Leaving a page must stop its report on the server too.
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
	lasting, end := context.WithCancel(context.Background())
	return &session{
		id: rand.Text(), formToken: rand.Text(), pool: pool, ends: time.Now().Add(longestSignIn),
		slow: make(chan struct{}, 1), lasting: lasting, end: end,
	}, nil
}

// swapNews leaves some sentences for the next page, and returns those that were waiting.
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

// add makes room, if need be, by ending the oldest.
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

// resume returns nil if the sign-in has ended.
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

func (all *sessions) remove(s *session) {
	delete(all.byID, s.id)
	s.expiry.Stop()
	s.end()
	go s.pool.Close() // which waits for any query in hand
}
