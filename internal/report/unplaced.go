package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/pages"
	"example.com/matchday/internal/units"
)

// A reason says why an applicant has no place. It is taken from the outcome of the choice at which they came nearest to
// a seat.
type reason struct{ outcome, label string }

// reasons is ordered from the farthest from a seat to the nearest.
var reasons = []reason{
	{"no_choices", "Listed no program"},
	{"withdrawn", "Withdrew"},
	{"declined", "Gave up every choice"},
	{"closed", "Their remaining choices were closed"},
	{"no_seats", "Listed only programs without seats for them"},
	{"not_eligible", "Did not meet the conditions of any listed program that had seats"},
	{"not_ranked", "Not ranked by any listed program that had seats"},
	{"below_cutoff", "Below the cutoff wherever they were ranked"},
	{"lost_tie", "Lost a tie for the last seats"},
	{"seats_held", "Earlier promises fill the seats"},
	{"", "Should have had a seat; see matchday.verify"},
}

// choicesShown limits the choices listed for one applicant, so that a long list does not fill pages.
const choicesShown = 12

type unplaced struct {
	Name string
	// KeptName and Link are set only for the console.
	KeptName, Link string
	Choices        []refusal
	More           int // how many further choices are not listed
	nearest        int // index into reasons
}

// Reason says why the applicant has no place.
func (u unplaced) Reason() string { return reasons[u.nearest].label }

type refusal struct{ Program, Why string }

// Reasons maps each unplaced applicant to the reason why they have no place.
func Reasons(ctx context.Context, pool *pgxpool.Pool, runID int64) (map[string]string, error) {
	everyone, err := readUnplaced(ctx, pool, runID)
	reasonFor := make(map[string]string, len(everyone))
	for _, u := range everyone {
		reasonFor[u.Name] = u.Reason()
	}
	return reasonFor, err
}

func readUnplaced(ctx context.Context, pool *pgxpool.Pool, runID int64) (everyone []unplaced, err error) {
	rankUnits, err := units.Read(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	// The query adds a first row without a program for each applicant, so that those without choices are listed too.
	rows, _ := pool.Query(ctx, `
		SELECT applicant, program, coalesce(outcome, ''), coalesce(program_rank::text, ''), coalesce(cutoff::text, ''),
		       full_cap IS NOT NULL
		FROM (SELECT * FROM matchday.outcomes($1, only_unplaced => true)
		      UNION ALL
		      SELECT applicant, '', '-Infinity', NULL, NULL, coalesce((
		          SELECT 'withdrawn' FROM matchday.run_holds h
		          WHERE (h.run_id, h.applicant) = ($1, a.applicant) AND withdrawn), 'no_choices'), NULL
		      FROM matchday.assignments a WHERE run_id = $1 AND program IS NULL) AS choice
		ORDER BY applicant COLLATE "C", applicant_rank, program COLLATE "C"`, runID)
	var (
		name, program, outcome, rank, cutoff string
		isCapFull                            bool
	)
	_, err = pgx.ForEachRow(rows, []any{&name, &program, &outcome, &rank, &cutoff, &isCapFull}, func() error {
		if program == "" {
			everyone = append(everyone, unplaced{Name: name})
		}
		if outcome == "not_ranked" && rankUnits.At(program).HasGroups {
			outcome = "not_eligible"
		}
		u := &everyone[len(everyone)-1]
		u.nearest = max(u.nearest, slices.IndexFunc(reasons, func(r reason) bool { return r.outcome == outcome }))
		switch {
		case program == "" || outcome == "withdrawn":
		case len(u.Choices) == choicesShown || len(everyone) > rowsShown:
			u.More++
		default:
			why := inBrief(outcome, rankUnits.At(program), rank, cutoff)
			if isCapFull {
				why = "its shared cap was full: " + why
			}
			u.Choices = append(u.Choices, refusal{program, why})
		}
		return nil
	})
	return everyone, err
}

func (p *page) readUnplaced(ctx context.Context) error {
	everyone, err := readUnplaced(ctx, p.pool, p.RunID)
	counts := make([]int64, len(reasons))
	for _, u := range everyone {
		counts[u.nearest]++
	}
	for index, count := range slices.Backward(counts) {
		if count > 0 {
			p.Reasons = append(p.Reasons, pages.Tally{Label: reasons[index].label, Count: count})
		}
	}
	p.Unplaced = excerptOf(everyone)
	return err
}

// outcomesWithoutRanks words the outcomes at a program that ranks by priority groups. It quotes no rank, because a
// reader could tell an applicant's group from that.
var outcomesWithoutRanks = map[string]string{
	"not_eligible": "did not meet the conditions",
	"below_cutoff": "behind the last one admitted",
	"lost_tie":     "tied with the last one admitted",
	"seats_held":   "ahead of a holder",
}

// inBrief puts the outcome of one choice in a few words. It names no category or group, because a report has many
// readers.
func inBrief(outcome string, unit units.Unit, rank, cutoff string) string {
	if words, isRefusal := outcomesWithoutRanks[outcome]; isRefusal && unit.HasGroups {
		return words
	}
	switch outcome {
	case "declined":
		return "given up"
	case "seats_held":
		return unit.Describe(rank) + ", ahead of a holder"
	case "lost_tie":
		return "tied at the cutoff of " + unit.Show(rank)
	case "below_cutoff":
		return fmt.Sprintf("%s, cutoff %s", unit.Describe(rank), unit.Show(cutoff))
	default:
		return strings.ReplaceAll(outcome, "_", " ")
	}
}
