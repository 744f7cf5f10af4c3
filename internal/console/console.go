// Package console serves pages on which an office can look things up and act, without writing SQL.
//
// Every page reads and writes through the public SQL interface, as the login of the person who signed in. The SQL is in
// package query, and the rules are in the database. To find your way, start at server.routes: it maps each path to a
// page, which has a function that reads its data, a template, and the forms that it accepts.
package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"
	_ "time/tzdata" // so that a round's time zone is known on a system without zone files

	"github.com/jackc/pgx/v5/pgxpool"
)

// Config says which database to show, and how people get in.
type Config struct {
	// Database says how to reach the database. The login in it is used only if ShowLink is set.
	Database *pgxpool.Config
	// ShowLink, if set, is called with single-use links. Each signs one browser in with the login in Database.
	ShowLink func(link string)
	// PublicURL is the address at which a reverse proxy serves the console. By default, the console accepts requests
	// only for localhost and its own IP address.
	PublicURL *url.URL
	// IdleFor is how long a sign-in or an upload lasts without a request, by default 30 minutes. A sign-in ends after
	// 12 hours in any case.
	IdleFor time.Duration
	// UploadFolder stores uploaded files until they are loaded. By default it is the system's temporary folder.
	UploadFolder string
	Logger       *slog.Logger
}

type server struct {
	Config
	address   string // of the listener
	sessions  sessions
	failures  throttle
	ticket    ticket
	uploads   *uploads
	zoneNames atomic.Pointer[[]string] // nil until visit.timeZones has read them
}

// Serve answers requests until ctx ends.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	config.IdleFor = cmp.Or(config.IdleFor, 30*time.Minute)
	s := &server{Config: config, address: listener.Addr().String()}
	if required := s.Database.ConnConfig.RequireAuth; s.ShowLink == nil && passwordMethods(required) == "" {
		return fmt.Errorf("require_auth=%s allows no password, so nobody could sign in; allow scram-sha-256", required)
	}
	s.uploads = newUploads(ctx, config)
	defer s.uploads.endAll()
	defer s.sessions.endAll()
	if s.ShowLink != nil {
		s.showLink()
	}
	web := &http.Server{
		Handler:           s.guard(s.routes()),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      longestWork + time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
		ErrorLog:          slog.NewLogLogger(s.Logger.Handler(), slog.LevelWarn),
	}
	defer context.AfterFunc(ctx, func() { _ = web.Close() })()
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
