package query

import (
	"time"

	"example.com/matchday/internal/pages"
)

// A Round is a row of the first page, and the setting of every page within that round.
type Round struct {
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

// Rounds returns the one that is named, or with nil all: first those that need attention, and then the most recent.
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

// HasWorker reports whether one is alive.
func (t *Tx) HasWorker() bool { return value[bool](t, `SELECT EXISTS (SELECT FROM matchday.workers)`) }

// A Method has a line that says what it does.
type Method struct{ Name, Summary string }

// Methods has the likeliest choice first, and waitlist last until there are offers.
func (t *Tx) Methods(inSeason bool) Rows[Method] {
	return rows[Method](t,
		`SELECT method, summary FROM matchday.methods ORDER BY (method = 'waitlist') = $1 DESC, position`, inSeason)
}

// Checks sums up check_round.
func (t *Tx) Checks(round string) Rows[pages.Finding] {
	return rows[pages.Finding](t, pages.FindingsOf("check_round($1)"), round)
}

// An OfferCount is those of one run that are in one state, and if open have one deadline.
type OfferCount struct {
	Run, State string
	RespondBy  *time.Time
	Count      int64
}

// OfferCounts are in order of deadline.
func (t *Tx) OfferCounts(round string) Rows[OfferCount] {
	return rows[OfferCount](t, `
		SELECT coalesce(run_id::text, ''), state, CASE state WHEN 'open' THEN respond_by END, count(*)
		FROM matchday.offers WHERE round = $1 GROUP BY run_id, 2, 3 ORDER BY 3`, round)
}

// A Night is a run that became official.
type Night struct {
	Run    string
	At     *time.Time
	Placed int64
}

// Nights are in the order in which they were published.
func (t *Tx) Nights(round string) Rows[Night] {
	return rows[Night](t, `
		SELECT run_id::text, published_at, (SELECT placed FROM matchday.runs r WHERE r.run_id = p.run_id)
		FROM matchday.publications p WHERE round = $1 ORDER BY published_at`, round)
}

// A Cap is a shared one, as it stands.
type Cap struct {
	Name                           string
	Seats, Offered, Accepted, Free int64
	Programs                       []string
}

const capsOfRound = `
	SELECT cap, seats, offered, accepted, free, programs FROM matchday.current_caps
	WHERE round = $1 AND EXISTS (SELECT FROM matchday.shared_caps WHERE round = $1)`

// Caps are in order of name.
func (t *Tx) Caps(round string) Rows[Cap] { return rows[Cap](t, capsOfRound+` ORDER BY cap`, round) }

// A Closure is by an officer if it has no minimum.
type Closure struct {
	Program         string
	Placed, Minimum int64
}

const closuresOfRound = `
	SELECT * FROM (
	    SELECT program, 0, 0 FROM matchday.closed_programs WHERE round = $1
	    UNION ALL
	    SELECT program, placed, c.minimum FROM matchday.closures c JOIN matchday.minimum_intakes m USING (program)
	    WHERE m.round = $1 AND run_id = (SELECT run_id FROM matchday.publications WHERE round = $1 AND is_current)
	) AS closed`

// Closures are those of officers and of the official run.
func (t *Tx) Closures(round string) Rows[Closure] {
	return rows[Closure](t, closuresOfRound+` ORDER BY program`, round)
}

// A SplitTwin waits for the program at which another has a place.
type SplitTwin struct{ Applicant, Name, Program, WaitsFor string }

// SplitTwins are in order of family.
func (t *Tx) SplitTwins(round string) Rows[SplitTwin] {
	return rows[SplitTwin](t, `
		SELECT applicant, `+keptName+`, coalesce(program, ''), waits_for FROM matchday.split_twins entry
		WHERE round = $1 AND EXISTS (SELECT FROM matchday.families WHERE round = $1 AND together)
		ORDER BY family, applicant`, round)
}

// ImportPlan returns "" if the round has none.
func (t *Tx) ImportPlan(round string) string {
	return value[string](t, `SELECT coalesce(min(plan), '') FROM matchday.import_plans WHERE round = $1`, round)
}
