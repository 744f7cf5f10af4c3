package console

import (
	"slices"
	"time"
)

type applicantPage struct {
	ID         string
	Details    []struct{ Detail, Value string }
	Categories []struct{ Category, Program string }
	// Published is all that a reader sees.
	Published *struct{ Program string }
	Choices   []choice
	Offer     *offer
	Timeline  list[event]

	// Runs are those in which to look the applicant up, and Run is the one that was chosen.
	Runs       []runChoice
	Run        *place
	Explained  []explanation
	Rejections list[rejection]
}

type choice struct {
	Program, Outcome string
	Position         *int64
	Reason           string
}

type offer struct {
	Program, State, Reserve string
	RespondBy               *time.Time
}

type event struct {
	At                       *time.Time
	Event, Program, By, Note string
	RespondBy                *time.Time
	PassedOver               int64
}

type runChoice struct {
	ID, Method   string
	At           *time.Time
	WasPublished bool
}

// A place is an applicant's row in a run's result.
type place struct {
	runChoice
	LotteryPosition, Applicants int64
	Seed, InputHash, ResultHash string
}

type explanation struct{ Program, Outcome, Reason string }

type rejection struct {
	Step      int64
	Program   string
	Promotion int64
}

// HasGivenUp says whether reinstating would undo anything.
func (p applicantPage) HasGivenUp() bool {
	return slices.ContainsFunc(p.Choices, func(c choice) bool {
		return c.Outcome == "withdrawn" || c.Outcome == "declined"
	})
}

func readApplicant(v *visit) (p applicantPage) {
	round := v.Param("round")
	p.ID = v.Param("applicant")
	if v.Title = p.ID; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		if p.Published = first[struct{ Program string }](v, `
			SELECT coalesce(program, '') FROM matchday.published_assignments
			WHERE (round, applicant) = ($1, $2)`, round, p.ID); p.Published == nil {
			v.missf("applicant %.200q is not in the published result", p.ID)
		}
		return p
	}
	const theirs = ` WHERE (round, applicant) = ($1, $2)`
	p.Choices = all[choice](v, `SELECT * FROM matchday.standing($1, $2)`, round, p.ID)
	p.Details = all[struct{ Detail, Value string }](v,
		`SELECT detail, value FROM matchday.applicant_details`+theirs+` ORDER BY position, detail`, round, p.ID)
	p.Categories = all[struct{ Category, Program string }](v,
		`SELECT category, coalesce(program, '') FROM matchday.applicant_categories`+theirs+` ORDER BY 1, 2`,
		round, p.ID)
	p.Offer = first[offer](v, `SELECT program, state, coalesce(reserve, ''), respond_by FROM matchday.offers`+theirs+`
		AND state IN ('open', 'accepted', 'accepted_waiting')`, round, p.ID)
	p.Timeline = paged[event](v, "timeline", `
		SELECT at, event, coalesce(program, ''), coalesce(recorded_by, ''), coalesce(note, ''),
		       CASE WHEN event IN ('offered', 'extended') THEN respond_by END, coalesce(cardinality(passed_over), 0)
		FROM matchday.timeline`+theirs, round, p.ID)
	p.readHistory(v)
	return p
}

const runChoiceColumns = `r.run_id::text, r.method, r.finished_at,
	r.run_id IN (SELECT run_id FROM matchday.publications WHERE round = $1) AS was_published`

// readHistory shows the last main round by default, since a night's run rejects nobody.
func (p *applicantPage) readHistory(v *visit) {
	p.Runs = all[runChoice](v, `
		SELECT * FROM (
		    SELECT `+runChoiceColumns+` FROM matchday.runs r WHERE round = $1 AND EXISTS (
		        SELECT FROM matchday.assignments a WHERE (a.run_id, a.applicant) = (r.run_id, $2) OFFSET 0)
		) AS r
		ORDER BY was_published DESC, method = 'waitlist', finished_at DESC LIMIT 200`, v.Round.Name, p.ID)
	if len(p.Runs) == 0 {
		return
	}
	index := max(0, slices.IndexFunc(p.Runs, func(r runChoice) bool { return r.ID == v.Param("run") }))
	id := p.Runs[index].ID
	p.Run = first[place](v, `
		SELECT `+runChoiceColumns+`, a.lottery_position, r.applicants, r.seed, r.input_hash, r.result_hash
		FROM matchday.runs r, matchday.assignments a WHERE (r.run_id, a.run_id, a.applicant) = ($3, $3, $2)`,
		v.Round.Name, p.ID, id)
	p.Explained = all[explanation](v, `SELECT program, outcome, reason FROM matchday.explain($1, $2)`, id, p.ID)
	p.Rejections = paged[rejection](v, "rejections", `
		SELECT step, program, promotion FROM matchday.rejections
		WHERE (run_id, applicant) = ($1, $2) ORDER BY step`, id, p.ID)
}

type appealPage struct {
	applicantPage
	Now *time.Time
}

func readAppeal(v *visit) appealPage {
	v.printsWhole = true
	p := appealPage{readApplicant(v), new(time.Now())}
	v.Title = "Record of " + p.ID
	return p
}
