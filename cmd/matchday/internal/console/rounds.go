package console

import (
	"cmp"
	"time"
)

// A roundState is a row of the first page, and the setting of every page within that round.
type roundState struct {
	Name, TimeZone string
	// Run ids are "" where there is none.
	Official string
	// A round that has only offers made by hand is still to have those of a run.
	HasOffers, HasOffersOfARun      bool
	LatestRun, LatestState, Failure string
	NextNight, LastNight            *time.Time
	LastRun, LastState, Trouble     string
	Withheld                        string
	IsOverdue, OffersAutomatically  bool
}

// Those that need attention come first, and then the most recent.
const roundStates = `
	SELECT r.round, coalesce(s.time_zone, 'UTC'),
	       coalesce((SELECT run_id::text FROM matchday.publications p WHERE p.round = r.round AND is_current), ''),
	       EXISTS (SELECT FROM matchday.offers o WHERE o.round = r.round OFFSET 0),
	       EXISTS (SELECT FROM matchday.offers o WHERE o.round = r.round AND run_id IS NOT NULL OFFSET 0),
	       coalesce(latest.run_id::text, ''), coalesce(latest.state, ''),
	       coalesce(CASE latest.state WHEN 'failed' THEN latest.error END, ''),
	       s.next_run_at, s.last_run_at, coalesce(s.last_run_id::text, ''), coalesce(s.last_state, ''),
	       trouble, coalesce(s.offers_withheld, ''), s.overdue IS TRUE, s.offers_automatically IS TRUE
	FROM matchday.rounds r LEFT JOIN matchday.schedules s USING (round)
	LEFT JOIN LATERAL (
	    SELECT * FROM matchday.runs WHERE round = r.round ORDER BY run_id DESC LIMIT 1) AS latest ON true,
	coalesce(CASE WHEN s.last_error IS DISTINCT FROM latest.error AND s.last_state IS DISTINCT FROM 'cancelled'
	              THEN s.last_error END, '') AS trouble
	WHERE r.round = coalesce($1, r.round)
	ORDER BY (latest.state = 'failed' OR trouble <> '' OR s.offers_withheld IS NOT NULL OR s.overdue) IS TRUE DESC,
	         latest.run_id DESC, r.round`

const publishedRounds = `
	SELECT round, 'UTC', run_id::text, false, false, '', '', '',
	       NULL::timestamptz, NULL::timestamptz, '', '', '', '', false, false
	FROM matchday.publications WHERE is_current AND round = coalesce($1, round) ORDER BY published_at DESC`

func (v *visit) roundsQuery() string {
	if v.SeesAll() {
		return roundStates
	}
	return publishedRounds
}

// enterRound reports whether there is such a round. To a reader, there is none until it is published.
func (v *visit) enterRound(name string) bool {
	if v.Round = first[roundState](v, v.roundsQuery(), name); v.Round == nil {
		v.missf("there is no round %.200q to show", name)
		return false
	}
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
func (v *visit) lacksWorker() bool {
	return v.May("workers") && first[struct{ ID string }](v, `SELECT worker_id FROM matchday.workers LIMIT 1`) == nil
}

type roundsPage struct {
	Rounds      list[roundState]
	LacksWorker bool
}

func readRounds(v *visit) roundsPage {
	v.Title = "Rounds"
	return roundsPage{paged[roundState](v, "rounds", v.roundsQuery(), (*string)(nil)), v.lacksWorker()}
}
