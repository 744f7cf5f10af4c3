package query

import (
	"cmp"
	"time"
)

// SeasonRules are a round's row of matchday.season_rules. Text that is not set is "". DeadlineTime is written like
// 17:00.
type SeasonRules struct {
	TimeZone, DeadlineTime                                                       string
	MovesNeedConsent, LatecomersLast, DeclineKeepsGuarantee, TwinsExceedCapacity bool
	ListsCloseAt                                                                 *time.Time
}

// SeasonRules returns the defaults if the round has set no rules.
func (t *Tx) SeasonRules(round string) SeasonRules {
	return *cmp.Or(rows[SeasonRules](t, `
		SELECT coalesce(time_zone, ''), coalesce(left(deadline_time::text, 5), ''), moves_need_consent, latecomers_last,
		       decline_keeps_guarantee, twins_exceed_capacity, lists_close_at
		FROM matchday.season_rules WHERE round = $1`, round).first(), &SeasonRules{})
}

// SetSeasonRules replaces all of a round's season rules.
func (t *Tx) SetSeasonRules(round string, r SeasonRules) {
	t.exec(`DELETE FROM matchday.season_rules WHERE round = $1`, round)
	t.exec(`
		INSERT INTO matchday.season_rules (round, time_zone, deadline_time, moves_need_consent, latecomers_last,
		                                   decline_keeps_guarantee, twins_exceed_capacity, lists_close_at)
		VALUES ($1, nullif($2, ''), nullif($3, '')::time, $4, $5, $6, $7, $8)`,
		round, r.TimeZone, r.DeadlineTime, r.MovesNeedConsent, r.LatecomersLast,
		r.DeclineKeepsGuarantee, r.TwinsExceedCapacity, r.ListsCloseAt)
}

// TimeZones returns the names of the zones that are named after a place, such as Europe/London.
func (t *Tx) TimeZones() []string {
	return value[[]string](t, `
		SELECT ARRAY(SELECT name FROM pg_catalog.pg_timezone_names
		             WHERE name ~ '^(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/' ORDER BY 1)`)
}

// A Schedule says when a round's scheduled runs start. Weekdays is nil for every day, and HoursToAnswer is 0 if its
// offers have no deadline.
type Schedule struct {
	At, TimeZone, Until, Method string
	Weekdays                    []int
	OffersAutomatically         bool
	HoursToAnswer               float64
}

// Schedule returns nil if the round has none.
func (t *Tx) Schedule(round string) *Schedule {
	return rows[Schedule](t, `
		SELECT left(at::text, 5), time_zone, coalesce(to_char(until, 'YYYY-MM-DD'), ''), method, weekdays,
		       offers_automatically, coalesce(extract(epoch FROM respond_within) / 3600, 0)::float8
		FROM matchday.schedules WHERE round = $1`, round).first()
}

// SetSchedule stores a schedule, and keeps the options that the form does not show, such as the seed. A whole number of
// days to answer is stored as days, so that deadlines follow the office's clock changes.
func (t *Tx) SetSchedule(round string, s Schedule) {
	t.exec(`
		SELECT matchday.schedule($1, $2::text::time, $3, $4, nullif($5, '')::date, $6, seed, proposals, effort,
		                         trace IS TRUE)
		FROM (SELECT) AS always LEFT JOIN matchday.schedules ON round = $1`,
		round, s.At, s.TimeZone, s.Weekdays, s.Until, s.Method)
	t.exec(`SELECT matchday.offer_automatically($1, CASE WHEN $2::float8::numeric % 24 = 0
		THEN nullif($2, 0) / 24 * interval '1 day' ELSE $2 * interval '1 hour' END, $3)`,
		round, s.HoursToAnswer, s.OffersAutomatically)
}

// Unschedule ends the schedule and its automatic offers, and reports whether the round had a schedule.
func (t *Tx) Unschedule(round string) bool {
	found := value[bool](t, `SELECT matchday.unschedule($1)`, round)
	t.exec(`SELECT matchday.offer_automatically($1, enabled => false)`, round)
	return found
}
