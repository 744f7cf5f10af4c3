package console

import (
	"strings"
	"time"

	"example.com/matchday/cmd/matchday/internal/pages"
)

type roundPage struct {
	LacksWorker bool
	Seats       list[seats]
	States      []pages.Tally
	Deadlines   list[deadline]
	Chart       *chart
	Runs        list[run]
	Methods     []string
}

type seats struct {
	Program                                    string
	Capacity, Offered, Accepted, Free, Waiting int64
}

const seatsOfRound = `
	SELECT program, capacity, offered, accepted, free, waiting FROM matchday.current_seats WHERE round = $1`

type deadline struct {
	At     *time.Time
	Offers int64
}

// An offerCount is those of one run that are in one state, and if open have one deadline.
type offerCount struct {
	Run, State string
	RespondBy  *time.Time
	Count      int64
}

func readRound(v *visit) (p roundPage) {
	v.Title = v.Param("round")
	if !v.enterRound(v.Title) {
		return p
	}
	if !v.SeesAll() {
		p.Seats = paged[seats](v, "programs", `
			SELECT program, 0, count(*), 0, 0, 0 FROM matchday.published_assignments
			WHERE round = $1 AND program IS NOT NULL GROUP BY 1 ORDER BY 1`, v.Title)
		return p
	}
	p.LacksWorker = v.lacksWorker()
	p.Seats = paged[seats](v, "programs", seatsOfRound+` ORDER BY program`, v.Title)
	p.Runs = paged[run](v, "runs", runs+` WHERE round = $1 ORDER BY run_id DESC`, v.Title)
	if p.Methods = []string{"two_stage", "largest", "lottery", "waitlist"}; !v.Round.HasOffers {
		return p
	}
	p.Methods = append([]string{"waitlist"}, p.Methods[:3]...)
	counts := all[offerCount](v, `
		SELECT coalesce(run_id::text, ''), state, CASE state WHEN 'open' THEN respond_by END, count(*)
		FROM matchday.offers WHERE round = $1 GROUP BY run_id, 2, 3 ORDER BY 3`, v.Title)
	p.States, p.Deadlines = tallyStates(counts), pageOf(v, "deadlines", tallyDeadlines(counts))
	p.Chart = drawSeason(all[night](v, `
		SELECT run_id::text, published_at, (SELECT placed FROM matchday.runs r WHERE r.run_id = p.run_id)
		FROM matchday.publications p WHERE round = $1 ORDER BY published_at`, v.Title), counts, v.zone)
	return p
}

var states = []string{"open", "accepted", "accepted_waiting", "declined", "expired", "replaced", "withdrawn"}

func stateInWords(state string) string {
	return strings.Replace(state, "_waiting", ", still waiting", 1)
}

func tallyStates(counts []offerCount) (tallies []pages.Tally) {
	for _, state := range states {
		tally := pages.Tally{Label: stateInWords(state)}
		for _, c := range counts {
			if c.State == state {
				tally.Count += c.Count
			}
		}
		tallies = append(tallies, tally)
	}
	return tallies
}

// tallyDeadlines takes the counts in order of deadline.
func tallyDeadlines(counts []offerCount) (deadlines []deadline) {
	for _, c := range counts {
		if c.State != "open" {
			continue
		}
		last := len(deadlines) - 1
		if last < 0 || inZone(deadlines[last].At, time.UTC) != inZone(c.RespondBy, time.UTC) {
			deadlines = append(deadlines, deadline{At: c.RespondBy})
		}
		deadlines[len(deadlines)-1].Offers += c.Count
	}
	return deadlines
}

func readChecks(v *visit) []pages.Finding {
	v.Title = "Checks"
	defer v.waitForTurn()()
	return all[pages.Finding](v, pages.FindingsOf("check_round($1)"), v.Param("round"))
}
