package console

import (
	"net/http"
	"strings"
	"time"

	"example.com/matchday/internal/pages"
)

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
