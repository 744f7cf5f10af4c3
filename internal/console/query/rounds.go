package query

import (
	"time"

	"example.com/matchday/internal/pages"
)

// A Round is a round's state, for the list of rounds and for every page within the round. Its run ids are "" where
// there is no such run.
type Round struct {
	Name, TimeZone string
	// Official is the id of the official run.
	Official string
	// HasOffers counts offers made by hand, and HasOffersOfARun does not. A round that has only offers made by hand can
	// still have its first run's offers made.
	HasOffers, HasOffersOfARun bool
	// Failure is the error of the latest run, if it failed.
	LatestRun, LatestState, Failure string
	// The remaining fields describe the schedule. Trouble is its last error, unless that repeats the latest run's error
	// or is a cancellation. Withheld says why its offers were withheld.
	NextNight, LastNight           *time.Time
	LastRun, LastState, Trouble    string
	Withheld                       string
	IsOverdue, OffersAutomatically bool
}

// Rounds returns the named round, or all rounds if name is nil. Rounds that need attention come first, and then those
// with the most recent runs.
func (t *Tx) Rounds(name *string) Rows[Round] {
	return rows[Round](t, `
		SELECT r.round,
		       coalesce((SELECT time_zone FROM matchday.season_rules u WHERE u.round = r.round), s.time_zone, 'UTC'),
		       coalesce((SELECT run_id::text FROM matchday.publications p WHERE p.round = r.round AND is_current), ''),
		       EXISTS (SELECT FROM matchday.offers o
		               WHERE o.round = r.round AND state NOT IN ('recalled', 'undone') OFFSET 0),
		       EXISTS (SELECT FROM matchday.offers o
		               WHERE o.round = r.round AND run_id IS NOT NULL AND state <> 'recalled' OFFSET 0),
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
		         latest.run_id DESC, r.round`, name)
}

// PublishedRounds is [Tx.Rounds] for a reader.
func (t *Tx) PublishedRounds(name *string) Rows[Round] {
	return rows[Round](t, `
		SELECT round, 'UTC', run_id::text, false, false, '', '', '',
		       NULL::timestamptz, NULL::timestamptz, '', '', '', '', false, false
		FROM matchday.publications WHERE is_current AND round = coalesce($1, round) ORDER BY published_at DESC`, name)
}

// HasWorker reports whether any worker is alive.
func (t *Tx) HasWorker() bool { return value[bool](t, `SELECT EXISTS (SELECT FROM matchday.workers)`) }

// A Method is a matching method, with a line that says what it does.
type Method struct{ Name, Summary string }

// Methods returns the methods in the order in which to offer them. The waitlist method comes first in season, and last
// before it.
func (t *Tx) Methods(inSeason bool) Rows[Method] {
	return rows[Method](t,
		`SELECT method, summary FROM matchday.methods ORDER BY (method = 'waitlist') = $1 DESC, position`, inSeason)
}

// Checks returns a row for each kind of problem that check_round finds.
func (t *Tx) Checks(round string) Rows[pages.Finding] {
	return rows[pages.Finding](t, pages.FindingsOf("check_round($1)"), round)
}

// An OfferCount counts one run's offers in one state. Open offers are counted separately for each deadline.
type OfferCount struct {
	Run, State string
	RespondBy  *time.Time
	Count      int64
}

// OfferCounts returns the counts of a round's offers, in order of deadline.
func (t *Tx) OfferCounts(round string) Rows[OfferCount] {
	return rows[OfferCount](t, `
		SELECT coalesce(run_id::text, ''), state, CASE state WHEN 'open' THEN respond_by END, count(*)
		FROM matchday.offers WHERE round = $1 GROUP BY run_id, 2, 3 ORDER BY 3`, round)
}

// A Publication records when a run became official, and how many it placed.
type Publication struct {
	Run    string
	At     *time.Time
	Placed int64
}

// Publications returns a round's publications, earliest first.
func (t *Tx) Publications(round string) Rows[Publication] {
	return rows[Publication](t, `
		SELECT run_id::text, published_at, (SELECT placed FROM matchday.runs r WHERE r.run_id = p.run_id)
		FROM matchday.publications p WHERE round = $1 ORDER BY published_at`, round)
}

// A SplitTwin is an applicant who waits for the program at which their twin has a place.
type SplitTwin struct{ Applicant, Name, Program, WaitsFor string }

// SplitTwins returns a round's split twins, in order of family.
func (t *Tx) SplitTwins(round string) Rows[SplitTwin] {
	return rows[SplitTwin](t, `
		SELECT applicant, `+keptName+`, coalesce(program, ''), waits_for FROM matchday.split_twins entry
		WHERE round = $1 AND EXISTS (SELECT FROM matchday.families WHERE round = $1 AND together)
		ORDER BY family, applicant`, round)
}
