package query

import "time"

// whereApplicant selects the rows of the applicant $2 in the round $1.
const whereApplicant = ` WHERE (round, applicant) = ($1, $2)`

// A PublishedPlace is all that a reader may see of an applicant. Program is "" if they have no place.
type PublishedPlace struct{ Program string }

// PublishedPlace returns nil if the applicant is not in the published result.
func (t *Tx) PublishedPlace(round, applicant string) *PublishedPlace {
	return rows[PublishedPlace](t,
		`SELECT coalesce(program, '') FROM matchday.published_assignments`+whereApplicant, round, applicant).first()
}

// A Choice is a row of matchday.standing. Position is nil unless the applicant is on the waiting list.
type Choice struct {
	Program, Outcome string
	Position         *int64
	Reason           string
}

// Standing returns the present outcome of each of an applicant's choices, best first.
func (t *Tx) Standing(round, applicant string) Rows[Choice] {
	return rows[Choice](t, `SELECT * FROM matchday.standing($1, $2)`, round, applicant)
}

// A Detail is a name, an address or the like.
type Detail struct{ Detail, Value string }

// Details returns an applicant's details, in the order of the columns in the office's file.
func (t *Tx) Details(round, applicant string) Rows[Detail] {
	return rows[Detail](t, `
		SELECT detail, value FROM matchday.applicant_details`+whereApplicant+` ORDER BY position, detail`,
		round, applicant)
}

// A Category is one that an applicant has at a program, or at every program if Program is "".
type Category struct{ Category, Program string }

// Categories returns an applicant's categories, in order of name.
func (t *Tx) Categories(round, applicant string) Rows[Category] {
	return rows[Category](t, `
		SELECT category, coalesce(program, '') FROM matchday.applicant_categories`+whereApplicant+` ORDER BY 1, 2`,
		round, applicant)
}

// An Offer is a standing offer, which is one that is open or accepted.
type Offer struct{ Program, State, Reserve string }

// Offers returns an applicant's standing offers. There are two while a move awaits consent, and the open offer comes
// first.
func (t *Tx) Offers(round, applicant string) Rows[Offer] {
	return rows[Offer](t, `
		SELECT program, state, coalesce(reserve, '') FROM matchday.current_holders`+whereApplicant+`
		AND state NOT IN ('placed', 'guaranteed') ORDER BY state <> 'open'`, round, applicant)
}

// An Event is a row of the timeline.
type Event struct {
	At                       *time.Time
	Event, Program, By, Note string
	RespondBy                *time.Time
	PassedOver               int64
	// ID is "" for an expiry. Run is set only for the expiry of an offer that is still expired, and is the run that
	// made the offer.
	ID, Run, OldName string
}

// Timeline returns an applicant's events, earliest first.
func (t *Tx) Timeline(round, applicant string) Rows[Event] {
	return rows[Event](t, `
		SELECT at, event, coalesce(program, ''), coalesce(recorded_by, ''), coalesce(note, ''),
		       CASE WHEN event IN ('offered', 'extended', 'reopened') THEN respond_by END,
		       coalesce(cardinality(passed_over), 0), coalesce(event_id::text, ''),
		       coalesce((SELECT o.run_id::text FROM matchday.offers o WHERE event = 'expired'
		                 AND (o.round, o.applicant, o.offer_id, o.state) = ($1, $2, t.offer_id, 'expired')), ''),
		       coalesce(old_name, '')
		FROM matchday.timeline t`+whereApplicant, round, applicant)
}

// UndoableEvent returns the id of the event that undo would take back, or "".
func (t *Tx) UndoableEvent(round, applicant string) string {
	return value[string](t, `SELECT coalesce(matchday.undoable_event($1, $2)::text, '')`, round, applicant)
}

// A Value is an applicant's value of a measure at a program, or at every program if Program is "".
type Value struct{ Measure, Value, Unit, Program string }

// Values returns an applicant's values, in order of measure.
func (t *Tx) Values(round, applicant string) Rows[Value] {
	return rows[Value](t, `
		SELECT measure, coalesce(value::text, 'missing'), coalesce(unit, ''), coalesce(program, '')
		FROM matchday.applicant_measures LEFT JOIN matchday.measures USING (round, measure)`+whereApplicant+`
		ORDER BY 1, 4`, round, applicant)
}

// A Relative is another applicant of the same family. IsTwin says that the two are to be kept together.
type Relative struct {
	Applicant, Name string
	IsTwin          bool
}

// Relatives returns an applicant's relatives, in order of id.
func (t *Tx) Relatives(round, applicant string) Rows[Relative] {
	return rows[Relative](t, `
		SELECT entry.applicant, `+keptName+`, entry.together AND own.together
		FROM matchday.families own JOIN matchday.families entry USING (round, family)
		WHERE (round, own.applicant) = ($1, $2) AND entry.applicant <> $2 ORDER BY 1`, round, applicant)
}

// A RunOption is an entry in the menu of runs in which an applicant can be looked up.
type RunOption struct {
	ID, Method   string
	At           *time.Time
	WasPublished bool
}

const runOptionColumns = `r.run_id::text, r.method, r.finished_at,
	r.run_id IN (SELECT run_id FROM matchday.publications WHERE round = $1) AS was_published`

// RunsWith returns the runs that include an applicant, published runs first and otherwise the latest first. Waitlist
// runs follow the others, because they reject nobody and so have no history to show.
func (t *Tx) RunsWith(round, applicant string) Rows[RunOption] {
	return rows[RunOption](t, `
		SELECT * FROM (
		    SELECT `+runOptionColumns+` FROM matchday.runs r WHERE round = $1 AND EXISTS (
		        SELECT FROM matchday.assignments a WHERE (a.run_id, a.applicant) = (r.run_id, $2) OFFSET 0)
		) AS r
		ORDER BY was_published DESC, method = 'waitlist', finished_at DESC LIMIT 200`, round, applicant)
}

// A Place is an applicant's row in a run's result.
type Place struct {
	RunOption
	LotteryPosition, Applicants int64
	Seed, InputHash, ResultHash string
}

// PlaceIn returns nil if the applicant is not in the run.
func (t *Tx) PlaceIn(round, applicant, run string) *Place {
	return rows[Place](t, `
		SELECT `+runOptionColumns+`, a.lottery_position, r.applicants, r.seed, r.input_hash, r.result_hash
		FROM matchday.runs r, matchday.assignments a WHERE (r.run_id, a.run_id, a.applicant) = ($3, $3, $2)`,
		round, applicant, run).first()
}

// An Explanation is a row of matchday.explain, with the applicant's priority group at the program, if any.
type Explanation struct{ Program, Reason, Group string }

// Explain returns the reason for each of an applicant's choices in a run, best first.
func (t *Tx) Explain(run, applicant string) Rows[Explanation] {
	return rows[Explanation](t, `
		WITH own AS MATERIALIZED (SELECT * FROM matchday.priorities WHERE (run_id, applicant) = ($1, $2))
		SELECT program, reason, coalesce((SELECT priority_group FROM own WHERE own.program = e.program), '')
		FROM matchday.explain($1, $2) e`, run, applicant)
}

// A Rejection is a step in an applicant's history.
type Rejection struct {
	Step      int64
	Program   string
	Promotion int64
}

// Rejections returns an applicant's history in a run, earliest first.
func (t *Tx) Rejections(run, applicant string) Rows[Rejection] {
	return rows[Rejection](t, `
		SELECT step, program, promotion FROM matchday.rejections
		WHERE (run_id, applicant) = ($1, $2) ORDER BY step`, run, applicant)
}
