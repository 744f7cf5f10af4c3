package console

import (
	"slices"
	"strings"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
)

type roundPage struct {
	LacksWorker bool
	Seats       list[query.Seats]
	States      []pages.Tally
	Deadlines   list[deadline]
	Chart       *chart
	Runs        list[query.Run]
	Methods     []query.Method
	Caps        list[query.Cap]
	Closures    list[query.Closure]
	Twins       list[query.SplitTwin]
	Corrections list[query.Correction]
}

type deadline struct {
	At     *time.Time
	Offers int64
}

func readRound(v *visit) (p roundPage) {
	v.Title = v.Param("round")
	if !v.enterRound(v.Title) {
		return p
	}
	if !v.SeesAll() {
		p.Seats = paged(v, "programs", v.db.PublishedSeats(v.Title))
		return p
	}
	p.LacksWorker = v.lacksWorker()
	p.Seats = paged(v, "programs", v.db.Seats(v.Title))
	p.Runs = paged(v, "runs", v.db.Runs(v.Title))
	p.Caps, p.Closures = paged(v, "caps", v.db.Caps(v.Title)), paged(v, "closures", v.db.Closures(v.Title))
	p.Twins = paged(v, "twins", v.db.SplitTwins(v.Title))
	p.Corrections = paged(v, "corrections", v.db.Corrections(v.Title))
	if p.Methods = v.db.Methods(v.Round.HasOffers).All(); !v.Round.HasOffers {
		return p
	}
	counts := v.db.OfferCounts(v.Title).All()
	p.States, p.Deadlines = tallyStates(counts), pageOf(v, "deadlines", tallyDeadlines(counts))
	p.Chart = drawSeason(v.db.Publications(v.Title).All(), counts, v.zone)
	return p
}

// usualStates are the states of an offer that the page always counts.
var usualStates = []string{"open", "accepted", "accepted_waiting", "declined", "expired", "replaced", "withdrawn"}

// correctedStates are the states that corrections give. The page shows each only if some offer is in it.
var correctedStates = []string{"rescinded", "recalled", "undone"}

func stateInWords(state string) string {
	return strings.Replace(state, "_waiting", ", still waiting", 1)
}

func tallyStates(counts []query.OfferCount) (tallies []pages.Tally) {
	for _, state := range slices.Concat(usualStates, correctedStates) {
		tally := pages.Tally{Label: stateInWords(state)}
		for _, c := range counts {
			if c.State == state {
				tally.Count += c.Count
			}
		}
		if tally.Count > 0 || !slices.Contains(correctedStates, state) {
			tallies = append(tallies, tally)
		}
	}
	return tallies
}

// tallyDeadlines counts the open offers by deadline. counts must be in order of deadline.
func tallyDeadlines(counts []query.OfferCount) (deadlines []deadline) {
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
	defer v.takeSlowSlot()()
	return v.linkFindings(v.db.Checks(v.Param("round")).All(), v.Param("round"))
}
