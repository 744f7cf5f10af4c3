package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/shopspring/decimal"

	"example.com/matchday/cmd/matchday/internal/pages"
	"example.com/matchday/cmd/matchday/internal/units"
)

// An outcome is one of explain's, for an applicant without a place. The later, the nearer to a seat.
type outcome int

const (
	noChoices outcome = iota
	withdrawn
	declined
	noSeats
	notRanked
	belowCutoff
	lostTie
	seatsHeld
)

var reasons = [...]string{
	noChoices:   "Listed no program",
	withdrawn:   "Withdrew",
	declined:    "Gave up every choice",
	seatsHeld:   "Earlier promises fill the seats",
	noSeats:     "Listed only programs without seats for them",
	notRanked:   "Not ranked by any listed program that had seats",
	belowCutoff: "Below the cutoff wherever they were ranked",
	lostTie:     "Lost a tie for the last seats",
}

// choicesShown keeps one long list from filling pages.
const choicesShown = 12

type unplaced struct {
	Name    string
	Choices []refusal
	More    int
	nearest outcome
}

// Reason tells of the applicant's nearest miss.
func (u unplaced) Reason() string { return reasons[u.nearest] }

type refusal struct{ Program, Why string }

// Reasons says why each unplaced applicant has no place.
func Reasons(ctx context.Context, pool *pgxpool.Pool, runID int64) (map[string]string, error) {
	programs, err := readPrograms(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	everyone, err := readUnplaced(ctx, pool, runID, programs)
	reasonFor := make(map[string]string, len(everyone))
	for _, u := range everyone {
		reasonFor[u.Name] = u.Reason()
	}
	return reasonFor, err
}

// readUnplaced works outcomes out in bulk, since calling explain for each of 100,000 applicants would take minutes.
func readUnplaced(ctx context.Context, pool *pgxpool.Pool, runID int64, programs []program) ([]unplaced, error) {
	byName := make(map[string]program, len(programs))
	for _, program := range programs {
		byName[program.Name] = program
	}
	// Grouping, and a look-up in a jsonb object, stand in for joins,
	// which a run without statistics could make quadratic.
	rows, _ := pool.Query(ctx, `
		WITH unplaced AS MATERIALIZED (SELECT applicant FROM matchday.assignments WHERE run_id = $1 AND program IS NULL)
		SELECT applicant, program, coalesce(max(priority)::text, ''), count(given_up) > 0,
		       array_agg(category) FILTER (WHERE category IS NOT NULL)
		FROM (SELECT applicant, '', '-Infinity'::numeric, NULL::numeric, NULL::boolean, NULL FROM unplaced
		      UNION ALL SELECT applicant, program, rank, NULL, NULL, NULL
		                FROM matchday.run_applicant_preferences WHERE run_id = $1
		      UNION ALL SELECT applicant, program, NULL, rank, NULL, NULL
		                FROM matchday.run_program_preferences WHERE run_id = $1
		      UNION ALL SELECT applicant, program, NULL, NULL, NULL, category
		                FROM matchday.reserve_waitlists WHERE run_id = $1
		      UNION ALL SELECT applicant, unnest(CASE WHEN withdrawn THEN '{""}' ELSE given_up END),
		                       NULL, NULL, true, NULL
		                FROM matchday.run_holds WHERE run_id = $1
		) AS entry (applicant, program, choice, priority, given_up, category)
		WHERE (SELECT jsonb_object_agg(applicant, true) FROM unplaced) ? applicant
		GROUP BY 1, 2 HAVING max(choice) IS NOT NULL ORDER BY 1, max(choice), 2`, runID)
	var (
		everyone           []unplaced
		name, chosen, rank string
		givenUp            bool
		categories         []string
	)
	_, err := pgx.ForEachRow(rows, []any{&name, &chosen, &rank, &givenUp, &categories}, func() error {
		if chosen == "" {
			if everyone = append(everyone, unplaced{Name: name}); givenUp {
				everyone[len(everyone)-1].nearest = withdrawn
			}
			return nil
		}
		u := &everyone[len(everyone)-1]
		if u.nearest == withdrawn {
			return nil
		}
		outcome, why := judge(byName[chosen], rank, givenUp, categories)
		if u.nearest = max(u.nearest, outcome); len(u.Choices) == choicesShown || len(everyone) > rowsShown {
			u.More++
		} else {
			u.Choices = append(u.Choices, refusal{chosen, why})
		}
		return nil
	})
	return everyone, err
}

func (p *page) showUnplaced(everyone []unplaced) {
	var counts [len(reasons)]int64
	for _, u := range everyone {
		counts[u.nearest]++
	}
	for outcome := seatsHeld; outcome >= noChoices; outcome-- {
		if counts[outcome] > 0 {
			p.Reasons = append(p.Reasons, pages.Tally{Label: reasons[outcome], Count: counts[outcome]})
		}
	}
	p.Unplaced = excerptOf(everyone)
}

// judge tells of the seats that the applicant came closest to. It names no category, since a report has many readers.
func judge(chosen program, rank string, givenUp bool, categories []string) (outcome, string) {
	if givenUp {
		return declined, "given up"
	}
	nearest, why := judgeSeats(chosen.Unit, rank, chosen.OpenSeats, chosen.OpenRanked, chosen.Cutoff)
	for _, r := range chosen.Reserves {
		if !slices.Contains(categories, r.Category) {
			continue
		}
		if here, whyHere := judgeSeats(r.Unit, rank, r.Seats, r.Members, r.Cutoff); here > nearest {
			nearest, why = here, whyHere
		}
	}
	return nearest, why
}

func judgeSeats(unit units.Unit, rank string, seats, ranked int64, cutoff string) (outcome, string) {
	order := func() int { return decimal.RequireFromString(rank).Cmp(decimal.RequireFromString(cutoff)) }
	switch {
	case seats == 0:
		return noSeats, "no seats"
	case rank == "":
		return notRanked, "not ranked"
	case ranked < seats || cutoff == "" || order() < 0:
		return seatsHeld, unit.Describe(rank) + ", ahead of a holder"
	case order() == 0:
		return lostTie, "tied at the cutoff of " + unit.Show(cutoff)
	default:
		return belowCutoff, fmt.Sprintf("%s, cutoff %s", unit.Describe(rank), unit.Show(cutoff))
	}
}
