package query

import "time"

const theirs = ` WHERE (round, applicant) = ($1, $2)`

// A PublishedPlace is all that a reader sees of an applicant. Its program is "" if they have none.
type PublishedPlace struct{ Program string }

// PublishedPlace returns nil if the applicant is not in the published result.
func (t *Tx) PublishedPlace(round, applicant string) *PublishedPlace {
	return rows[PublishedPlace](t,
		`SELECT coalesce(program, '') FROM matchday.published_assignments`+theirs, round, applicant).first()
}

// A Choice is a row of standing.
type Choice struct {
	Program, Outcome string
	Position         *int64
	Reason           string
}

// Standing has the best choice first.
func (t *Tx) Standing(round, applicant string) Rows[Choice] {
	return rows[Choice](t, `SELECT * FROM matchday.standing($1, $2)`, round, applicant)
}

// A Detail is a name, an address or the like.
type Detail struct{ Detail, Value string }

// Details are in the order of the office's file.
func (t *Tx) Details(round, applicant string) Rows[Detail] {
	return rows[Detail](t,
		`SELECT detail, value FROM matchday.applicant_details`+theirs+` ORDER BY position, detail`, round, applicant)
}

// A Category holds at one program, or with "" at all.
type Category struct{ Category, Program string }

// Categories are in order of name.
func (t *Tx) Categories(round, applicant string) Rows[Category] {
	return rows[Category](t, `
		SELECT category, coalesce(program, '') FROM matchday.applicant_categories`+theirs+` ORDER BY 1, 2`,
		round, applicant)
}

// An Offer is one that stands.
type Offer struct {
	Program, State, Reserve string
	RespondBy               *time.Time
}

// Offers are those that stand. There are two while a move awaits consent, and the open one is first.
func (t *Tx) Offers(round, applicant string) Rows[Offer] {
	return rows[Offer](t, `
		SELECT program, state, coalesce(reserve, ''), respond_by FROM matchday.current_holders`+theirs+`
		AND state NOT IN ('placed', 'guaranteed') ORDER BY state <> 'open'`, round, applicant)
}

// An Event is a row of the timeline.
type Event struct {
	At                       *time.Time
	Event, Program, By, Note string
	RespondBy                *time.Time
	PassedOver               int64
	// ID is "" for an expiry. Run is that of an offer that is still expired.
	ID, Run, OldName string
}

// Timeline has the earliest first.
func (t *Tx) Timeline(round, applicant string) Rows[Event] {
	return rows[Event](t, `
		SELECT at, event, coalesce(program, ''), coalesce(recorded_by, ''), coalesce(note, ''),
		       CASE WHEN event IN ('offered', 'extended', 'reopened') THEN respond_by END,
		       coalesce(cardinality(passed_over), 0), coalesce(event_id::text, ''),
		       coalesce((SELECT o.run_id::text FROM matchday.offers o WHERE event = 'expired'
		                 AND (o.round, o.applicant, o.offer_id, o.state) = ($1, $2, t.offer_id, 'expired')), ''),
		       coalesce(old_name, '')
		FROM matchday.timeline t`+theirs, round, applicant)
}

// UndoableEvent returns the id of the event that undo would take back, or "".
func (t *Tx) UndoableEvent(round, applicant string) string {
	return value[string](t, `SELECT coalesce(matchday.undoable_event($1, $2)::text, '')`, round, applicant)
}

// A Value is of one measure, at one program or with "" at all.
type Value struct{ Measure, Value, Unit, Program string }

// Values are in order of measure.
func (t *Tx) Values(round, applicant string) Rows[Value] {
	return rows[Value](t, `
		SELECT measure, coalesce(value::text, 'missing'), coalesce(unit, ''), coalesce(program, '')
		FROM matchday.applicant_measures LEFT JOIN matchday.measures USING (round, measure)`+theirs+` ORDER BY 1, 4`,
		round, applicant)
}

// A Relative is another applicant of the same family. Twins are to be kept together.
type Relative struct {
	Applicant, Name string
	IsTwin          bool
}

// Relatives are in order of id.
func (t *Tx) Relatives(round, applicant string) Rows[Relative] {
	return rows[Relative](t, `
		SELECT entry.applicant, `+keptName+`, entry.together AND own.together
		FROM matchday.families own JOIN matchday.families entry USING (round, family)
		WHERE (round, own.applicant) = ($1, $2) AND entry.applicant <> $2 ORDER BY 1`, round, applicant)
}

// A RunChoice is a run in which an applicant can be looked up.
type RunChoice struct {
	ID, Method   string
	At           *time.Time
	WasPublished bool
}

const runChoiceColumns = `r.run_id::text, r.method, r.finished_at,
	r.run_id IN (SELECT run_id FROM matchday.publications WHERE round = $1) AS was_published`

// RunsWith has the last main round first, since a night's run rejects nobody.
func (t *Tx) RunsWith(round, applicant string) Rows[RunChoice] {
	return rows[RunChoice](t, `
		SELECT * FROM (
		    SELECT `+runChoiceColumns+` FROM matchday.runs r WHERE round = $1 AND EXISTS (
		        SELECT FROM matchday.assignments a WHERE (a.run_id, a.applicant) = (r.run_id, $2) OFFSET 0)
		) AS r
		ORDER BY was_published DESC, method = 'waitlist', finished_at DESC LIMIT 200`, round, applicant)
}

// A Place is an applicant's row in a run's result.
type Place struct {
	RunChoice
	LotteryPosition, Applicants int64
	Seed, InputHash, ResultHash string
}

// PlaceIn returns nil if the applicant is not in the run.
func (t *Tx) PlaceIn(round, applicant, run string) *Place {
	return rows[Place](t, `
		SELECT `+runChoiceColumns+`, a.lottery_position, r.applicants, r.seed, r.input_hash, r.result_hash
		FROM matchday.runs r, matchday.assignments a WHERE (r.run_id, a.run_id, a.applicant) = ($3, $3, $2)`,
		round, applicant, run).first()
}

// An Explanation is a row of explain.
type Explanation struct{ Program, Outcome, Reason, Group string }

// Explain has the best choice first.
func (t *Tx) Explain(run, applicant string) Rows[Explanation] {
	return rows[Explanation](t, `
		WITH own AS MATERIALIZED (SELECT * FROM matchday.priorities WHERE (run_id, applicant) = ($1, $2))
		SELECT program, outcome, reason, coalesce((SELECT priority_group FROM own WHERE own.program = e.program), '')
		FROM matchday.explain($1, $2) e`, run, applicant)
}

// A Rejection is a step in an applicant's history.
type Rejection struct {
	Step      int64
	Program   string
	Promotion int64
}

// Rejections has the earliest first.
func (t *Tx) Rejections(run, applicant string) Rows[Rejection] {
	return rows[Rejection](t, `
		SELECT step, program, promotion FROM matchday.rejections
		WHERE (run_id, applicant) = ($1, $2) ORDER BY step`, run, applicant)
}
