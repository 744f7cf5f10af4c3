package console

import (
	"cmp"
	"time"

	"example.com/matchday/internal/console/query"
)

// A roundState is a round with the methods that templates need.
type roundState struct{ query.Round }

// rounds returns the named round, or all rounds if name is nil. A reader sees only rounds with a published result.
func (v *visit) rounds(name *string) query.Rows[query.Round] {
	if v.SeesAll() {
		return v.db.Rounds(name)
	}
	return v.db.PublishedRounds(name)
}

// enterRound sets the visit's round and time zone. If there is no such round, it fails the visit and returns false.
func (v *visit) enterRound(name string) bool {
	found := v.rounds(&name).All()
	if len(found) == 0 {
		v.notFoundf("there is no round %.200q to show", name)
		return false
	}
	v.Round = &roundState{found[0]}
	v.zone = v.Round.zone()
	return true
}

// zone returns the round's time zone, or UTC if Go does not know the name that Postgres has. Times are shown with their
// zone, so they are correct either way.
func (r roundState) zone() *time.Location {
	zone, _ := time.LoadLocation(r.TimeZone)
	return cmp.Or(zone, time.UTC)
}

// When formats a time in the round's zone.
func (r roundState) When(moment *time.Time) string { return inZone(moment, r.zone()) }

// Stage says how far the round has got.
func (r roundState) Stage() string {
	switch {
	case r.HasOffers:
		return "In season"
	case r.Official != "":
		return "Published"
	case r.LatestRun != "":
		return "Not published"
	default:
		return "Not yet run"
	}
}

// IsRunning reports whether the latest run is queued or running.
func (r roundState) IsRunning() bool { return r.LatestState == "queued" || r.LatestState == "running" }

// lacksWorker reports whether no worker is alive. It is false for a login that may not read matchday.workers.
func (v *visit) lacksWorker() bool { return v.May("workers") && !v.db.HasWorker() }

type roundsPage struct {
	Rounds      list[roundState]
	LacksWorker bool
	Pending     []draft
}

func readRounds(v *visit) roundsPage {
	v.Title = "Rounds"
	found := paged(v, "rounds", v.rounds(nil))
	p := roundsPage{list[roundState]{Pager: found.Pager}, v.lacksWorker(), v.uploads.pendingOf(v.session)}
	for _, round := range found.Rows {
		p.Rounds.Rows = append(p.Rounds.Rows, roundState{round})
	}
	return p
}
