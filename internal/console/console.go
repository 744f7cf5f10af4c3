// Package console serves pages on which an office can look things up and act, without writing SQL.
// Each page is named queries of the public interface, made as whoever has signed in. No SQL and no rule lives here.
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
	_ "time/tzdata" // a schedule's zone must be known in a container that has none

	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/pages"
)

// Config says which database to show, and how people get in.
type Config struct {
	// Database says where it is. Its own login is used only if ShowLink is set.
	Database *pgxpool.Config
	// ShowLink, if set, is given links that each let one browser in with that login.
	ShowLink func(link string)
	// PublicURL is where a proxy in front serves the console. By default only its own address is accepted.
	PublicURL *url.URL
	// A sign-in ends after IdleFor without a request, by default 30 minutes, and after 12 hours in any case.
	IdleFor time.Duration
	// UploadFolder holds uploads while they are looked at. By default it is the system's temporary folder.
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
	"link": link, "state": stateInWords, "brief": brief, "person": person, "join": strings.Join, "sentence": sentence,
}).ParseFS(files, "templates/*"))

// link takes names and values in turn. Names go in the query, since a path could not hold one such as "..".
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

func person(round, applicant, name string) personLink {
	return personLink{applicantLink(round, applicant), applicant, name}
}

// sentence starts a message of the database's or the importer's with a capital, unless it starts with a file's name.
func sentence(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// brief keeps the first of a list of faults.
func brief(text string) string {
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
		mux.Handle("GET "+path, s.signedIn(func(v *visit) { v.offerDownload(send) }))
	}
	for path, p := range map[string]page{
		"/{$}":     whole("rounds.html", readRounds).with(trySample),
		"/round":   whole("round.html", readRound).with(startRun),
		"/search":  whole("search.html", readSearch),
		"/program": whole("program.html", readProgram).with(editProgram, closeProgram, openProgram, renameProgram),
		"/applicant": whole("applicant.html", readApplicant).with(respond, extend, offerByHand, withdraw, reinstate,
			leaveList, undo, rescind, reopenOffer, renameApplicant),
		"/appeal":      whole("appeal.html", readAppeal),
		"/application": whole("application.html", readApplication).with(editApplication),
		"/policy":      whole("policy.html", readPolicy).with(editPolicy),
		"/season":      whole("season.html", readSeason).with(editSeasonRules, editSchedule, unschedule),
		"/run":         whole("run.html", readRun).with(cancelRun, publish, recallOffers, reopenOffers),
		"/compare":     whole("compare.html", readComparison),
		"/offers":      whole("offers.html", readOffers).with(makeOffers),
		"/letters":     whole("letters.html", readLetters),
		uploadPath:     uploadPage,
		"/draft": whole("draft.html", readDraft).with(settleDraft, writePlan, forgetPlan, loadDraft,
			discardDraft),
		"/choices-won": part("choices won", readChoicesWon),
		"/checks":      part("checks", readChecks),
		"/latecomers":  part("latecomers", readLatecomers),
		"/progress":    part("progress", readProgress),
		"/reading":     part("reading", readDraftProgress),
		"/report":      part("report", readReport),
	} {
		mux.Handle("GET "+path, s.signedIn(p.show))
		if p.forms != nil {
			mux.Handle("POST "+path, s.signedIn(p.act))
		}
	}
	return mux
}
