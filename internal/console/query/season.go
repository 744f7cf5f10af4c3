package query

import (
	"cmp"
	"time"
)

// SeasonRules are a round's, with "" for what is not set. DeadlineTime is such as 17:00.
type SeasonRules struct {
	TimeZone, DeadlineTime                                                       string
	MovesNeedConsent, LatecomersLast, DeclineKeepsGuarantee, TwinsExceedCapacity bool
	ListsCloseAt                                                                 *time.Time
}

// SeasonRules are the defaults if the round has set none.
func (t *Tx) SeasonRules(round string) SeasonRules {
	return *cmp.Or(rows[SeasonRules](t, `
		SELECT coalesce(time_zone, ''), coalesce(left(deadline_time::text, 5), ''), moves_need_consent, latecomers_last,
		       decline_keeps_guarantee, twins_exceed_capacity, lists_close_at
		FROM matchday.season_rules WHERE round = $1`, round).first(), &SeasonRules{})
}

// SetSeasonRules replaces them all.
func (t *Tx) SetSeasonRules(round string, r SeasonRules) {
	t.exec(`DELETE FROM matchday.season_rules WHERE round = $1`, round)
	t.exec(`
		INSERT INTO matchday.season_rules (round, time_zone, deadline_time, moves_need_consent, latecomers_last,
		                                   decline_keeps_guarantee, twins_exceed_capacity, lists_close_at)
		VALUES ($1, nullif($2, ''), nullif($3, '')::time, $4, $5, $6, $7, $8)`, round, r.TimeZone, r.DeadlineTime,
		r.MovesNeedConsent, r.LatecomersLast, r.DeclineKeepsGuarantee, r.TwinsExceedCapacity, r.ListsCloseAt)
}

// TimeZones are those that are named after a place.
func (t *Tx) TimeZones() []string {
	return value[[]string](t, `
		SELECT ARRAY(SELECT name FROM pg_catalog.pg_timezone_names
		             WHERE name ~ '^(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/' ORDER BY 1)`)
}

// A Schedule has no weekdays if it is for every day, and 0 hours to answer if its offers have no deadline.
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

// SetSchedule keeps the options that no form shows. Whole days to answer are counted by the office's clock.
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

// Unschedule reports whether the round had a schedule.
func (t *Tx) Unschedule(round string) bool {
	found := value[bool](t, `SELECT matchday.unschedule($1)`, round)
	t.exec(`SELECT matchday.offer_automatically($1, enabled => false)`, round)
	return found
}
