package console

import (
	"cmp"
	"time"

	"example.com/matchday/internal/console/query"
)

// A roundState adds to a round what the templates say of it.
type roundState struct{ query.Round }

// rounds returns the one that is named, or with nil all. To a reader, a round does not exist until it is published.
func (v *visit) rounds(name *string) query.Rows[query.Round] {
	if v.SeesAll() {
		return v.db.Rounds(name)
	}
	return v.db.PublishedRounds(name)
}

// enterRound reports whether there is such a round.
func (v *visit) enterRound(name string) bool {
	found := v.rounds(&name).All()
	if len(found) == 0 {
		v.missf("there is no round %.200q to show", name)
		return false
	}
	v.Round = &roundState{found[0]}
	v.zone = v.Round.zone()
	return true
}

// zone is UTC where Go does not know Postgres's name. Times carry their zone, so they are true either way.
func (r roundState) zone() *time.Location {
	zone, _ := time.LoadLocation(r.TimeZone)
	return cmp.Or(zone, time.UTC)
}

// When is in the round's own zone.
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

// IsRunning includes a run that is queued.
func (r roundState) IsRunning() bool { return r.LatestState == "queued" || r.LatestState == "running" }

// lacksWorker is false for those who may not know.
func (v *visit) lacksWorker() bool { return v.May("workers") && !v.db.HasWorker() }

type roundsPage struct {
	Rounds      list[roundState]
	LacksWorker bool
	InHand      []draft
}

func readRounds(v *visit) roundsPage {
	v.Title = "Rounds"
	found := paged(v, "rounds", v.rounds(nil))
	p := roundsPage{list[roundState]{Pager: found.Pager}, v.lacksWorker(), v.uploads.of(v.session)}
	for _, round := range found.Rows {
		p.Rounds.Rows = append(p.Rounds.Rows, roundState{round})
	}
	return p
}
