// Package console serves pages on which an office can look things up and act, without writing SQL.
//
// Every page reads and writes through the public SQL interface, as the login of the person who signed in. The SQL is in
// package query, and the rules are in the database. To find your way, start at server.routes: it maps each path to a
// page, which has a function that reads its data, a template, and the forms that it accepts.
package console

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // so that a round's time zone is known on a system without zone files

	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/pages"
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
	address  string // of the listener
	sessions sessions
	failures throttle
	ticket   ticket
	uploads  *uploads
}

//go:embed assets templates
var files embed.FS

var templates = template.Must(pages.New("console").Funcs(template.FuncMap{
	"link": link, "state": stateInWords, "firstFault": firstFault, "person": person, "join": strings.Join, "sentence": sentence,
}).ParseFS(files, "templates/*"))

// link builds a URL from a path and alternating parameter names and values, and leaves out empty values. The names of
// rounds, programs and applicants go in the query string, because a path cannot carry a name such as "..".
func link(path string, parameters ...string) string {
	query := url.Values{}
	for pair := range slices.Chunk(parameters, 2) {
		if pair[1] != "" {
			query.Set(pair[0], pair[1])
		}
	}
	return (&url.URL{Path: path, RawQuery: query.Encode()}).String()
}

func applicantLink(round, applicant string) string {
	return link("/applicant", "round", round, "applicant", applicant)
}

// A personLink shows an applicant's id, and beside it their kept name.
type personLink struct{ Link, ID, Name string }

// person builds the argument of the template "person".
func person(round, applicant, name string) personLink {
	return personLink{applicantLink(round, applicant), applicant, name}
}

// sentence capitalises a message from the database or the importer. It does so only if the first word is all lower-case
// letters, so that a file's name keeps its spelling.
func sentence(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// firstFault shortens a message that lists several faults to the first of them.
func firstFault(text string) string {
	if first, _, hasMore := strings.Cut(text, ". Also, "); hasMore {
		return first + ". There is more."
	}
	return text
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

// routes lists every path that the console serves.
func (s *server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /assets/base.css", func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "base.css", time.Time{}, strings.NewReader(pages.Styles))
	})
	mux.Handle("GET /assets/{file}", http.FileServerFS(files))
	mux.HandleFunc("GET /sign-in", func(w http.ResponseWriter, r *http.Request) {
		s.askToSignIn(w, r, http.StatusOK, "")
	})
	mux.HandleFunc("POST /sign-in", s.signIn)
	mux.HandleFunc("GET /enter", s.enter)
	mux.HandleFunc("POST /enter", s.showLinkAgain)
	mux.Handle("POST /sign-out", s.signedIn(s.signOut))
	mux.Handle("POST "+uploadPath, s.signedIn(receiveUpload))
	for path, send := range map[string]func(*visit) *download{
		"/download": downloadRun, "/letters.csv": downloadLetters, "/plan": downloadPlan, "/blank": downloadBlank,
	} {
		mux.Handle("GET "+path, s.signedIn(func(v *visit) { v.sendDownload(send) }))
	}
	for path, p := range map[string]page{
		"/{$}":     fullPage("rounds.html", readRounds).with(trySample),
		"/round":   fullPage("round.html", readRound).with(startRun),
		"/search":  fullPage("search.html", readSearch),
		"/program": fullPage("program.html", readProgram).with(editProgram, closeProgram, openProgram, renameProgram),
		"/applicant": fullPage("applicant.html", readApplicant).with(
			respond, extend, offerByHand, withdraw, reinstate, leaveList, undo, rescind, reopenOffer, renameApplicant),
		"/appeal":      fullPage("appeal.html", readAppeal),
		"/application": fullPage("application.html", readApplication).with(editApplication),
		"/policy":      fullPage("policy.html", readPolicy).with(editPolicy),
		"/season":      fullPage("season.html", readSeason).with(editSeasonRules, editSchedule, unschedule),
		"/run":         fullPage("run.html", readRun).with(cancelRun, publish, recallOffers, reopenOffers),
		"/compare":     fullPage("compare.html", readComparison),
		"/offers":      fullPage("offers.html", readOffers).with(makeOffers),
		"/letters":     fullPage("letters.html", readLetters),
		uploadPath:     uploadPage,
		"/draft": fullPage("draft.html", readDraft).
			with(settleDraft, writePlan, forgetPlan, loadDraft, discardDraft),
		"/choices-won": fragment("choices won", readChoicesWon),
		"/checks":      fragment("checks", readChecks),
		"/latecomers":  fragment("latecomers", readLatecomers),
		"/progress":    fragment("progress", readProgress),
		"/reading":     fragment("reading", readDraftProgress),
		"/report":      fragment("report", readReport),
	} {
		mux.Handle("GET "+path, s.signedIn(p.show))
		if p.forms != nil {
			mux.Handle("POST "+path, s.signedIn(p.act))
		}
	}
	return mux
}
