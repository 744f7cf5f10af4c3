package sqltest

import (
	"testing"

	"example.com/matchday/internal/testkit/testround"
)

// A Season is a database with one round, named "r", and helpers for its offers and answers.
type Season struct{ *DB }

// NewSeason returns a database with a worker and the round "r", given in the notation of [testround.Parse]. The lottery
// order is that of the first letters of the applicants' names.
func NewSeason(t testing.TB, notation string) Season {
	t.Helper()
	return WithWorker(t).Season(notation)
}

// Season loads the round as [NewSeason] does, but into this database, and starts no worker.
func (db *DB) Season(notation string) Season {
	db.t.Helper()
	db.Load("r", testround.Parse(notation))
	db.Exec(`UPDATE matchday.applicants SET lottery_number = ascii(applicant) WHERE round = 'r'`)
	return Season{db}
}

// Offer runs a method and makes that run's offers. It returns the number of offers.
func (s Season) Offer(method string) int {
	s.t.Helper()
	// make_offers verifies the run, so there is no need to call Succeeds.
	return s.Int(`SELECT matchday.make_offers(run_id) FROM matchday.wait($1, '2 minutes')`,
		s.Submit("'r', '"+method+"'"))
}

// Respond answers an offer.
func (s Season) Respond(applicant, program, answer string) {
	s.t.Helper()
	s.Exec(`SELECT matchday.respond('r', $1, $2, $3)`, applicant, program, answer)
}

// Apply adds a late applicant with these choices, best first. It adds nothing to the programs' lists, so the round's
// notation should already rank the applicant.
func (s Season) Apply(applicant string, programs ...string) {
	s.t.Helper()
	s.Exec(`INSERT INTO matchday.applicants VALUES ('r', $1, ascii($1))`, applicant)
	s.Exec(`INSERT INTO matchday.applicant_preferences SELECT 'r', $1, * FROM unnest($2::text[]) WITH ORDINALITY`,
		applicant, programs)
}

// Expire makes an applicant's open offer expire, by setting its deadline to the present moment.
func (s Season) Expire(applicant string) {
	s.t.Helper()
	s.Exec(`UPDATE matchday_private.offers SET respond_by = now() WHERE applicant = $1 AND state = 'open'`, applicant)
}

// Seats returns the standing offers, such as "a X, b Y".
func (s Season) Seats() string {
	s.t.Helper()
	return s.Text(`SELECT applicant, program FROM matchday.current_places WHERE round = 'r' ORDER BY 1`)
}

// Standing returns the outcome and waiting-list position of each of an applicant's choices, from matchday.standing,
// such as "X lost_tie 1, Y placed -".
func (s Season) Standing(applicant string) string {
	s.t.Helper()
	return s.Text(`SELECT program, outcome, waitlist_position FROM matchday.standing('r', $1)`, applicant)
}

// Automate sets a schedule with automatic offers. Its time of day has just passed, so during a test it fires only when
// [Season.BeginNight] is called.
func (s Season) Automate() {
	s.t.Helper()
	s.Exec(`SELECT matchday.schedule('r', (now() AT TIME ZONE 'UTC' - interval '1 hour')::time, method => 'largest'),
		matchday.offer_automatically('r', '7 days')`)
}

// BeginNight makes the schedule due and queues its job, without waiting for the run.
func (s Season) BeginNight() {
	s.t.Helper()
	s.Exec(`UPDATE matchday_private.schedules SET next_run_at = now(); SELECT matchday_private.enqueue_due_schedules()`)
}

// AwaitMorning waits until the schedule has run, and its offers have been made or withheld.
func (s Season) AwaitMorning() {
	s.t.Helper()
	s.Await(`SELECT next_run_at > now() AND NOT offers_due FROM matchday_private.schedules`)
}

// Night fires the schedule and waits for its run and offers: it calls [Season.BeginNight] and [Season.AwaitMorning].
func (s Season) Night() {
	s.t.Helper()
	s.BeginNight()
	s.AwaitMorning()
}

// Rule sets columns of season_rules, as in "latecomers_last = true".
func (s Season) Rule(settings string) {
	s.t.Helper()
	s.Exec(`INSERT INTO matchday.season_rules VALUES ('r') ON CONFLICT DO NOTHING;
		UPDATE matchday.season_rules SET ` + settings)
}

// Offers returns the standing offers with their states, such as "a X open".
func (s Season) Offers() string {
	s.t.Helper()
	return s.Text(`SELECT applicant, program, state FROM matchday.current_places WHERE round = 'r' ORDER BY 1, 2`)
}

// Events returns an applicant's timeline, such as "offered, declined".
func (s Season) Events(applicant string) string {
	s.t.Helper()
	return s.Text(`SELECT event FROM matchday.timeline WHERE (round, applicant) = ('r', $1)`, applicant)
}

// Reason returns the sentences that matchday.standing gives for one choice. Dates of this century before 2090 are
// replaced by TODAY, so tests use later years for the deadlines that they want to see.
func (s Season) Reason(applicant, program string) string {
	s.t.Helper()
	return s.Text(`SELECT regexp_replace(reason, '\d+ \w+ 20[^9]\d( at [\d:]+)?', 'TODAY', 'g')
		FROM matchday.standing('r', $1) WHERE program = $2`, applicant, program)
}
