package report

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/shopspring/decimal"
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
	noSeats:     "Listed only programs without seats",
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
	// Grouping, and a look-up in a jsonb object, stand in for joins, which a run without statistics could make quadratic.
	rows, _ := pool.Query(ctx, `
		WITH unplaced AS MATERIALIZED (SELECT applicant FROM matchday.assignments WHERE run_id = $1 AND program IS NULL)
		SELECT applicant, program, coalesce(max(priority)::text, ''), count(given_up) > 0
		FROM (SELECT applicant, '', '-Infinity'::numeric, NULL::numeric, NULL::boolean FROM unplaced
		      UNION ALL SELECT applicant, program, rank, NULL, NULL FROM matchday.run_applicant_preferences WHERE run_id = $1
		      UNION ALL SELECT applicant, program, NULL, rank, NULL FROM matchday.run_program_preferences WHERE run_id = $1
		      UNION ALL SELECT applicant, unnest(CASE WHEN withdrawn THEN '{""}' ELSE given_up END), NULL, NULL, true
		                FROM matchday.run_holds WHERE run_id = $1
		) AS entry (applicant, program, choice, priority, given_up)
		WHERE (SELECT jsonb_object_agg(applicant, true) FROM unplaced) ? applicant
		GROUP BY 1, 2 HAVING max(choice) IS NOT NULL ORDER BY 1, max(choice), 2`, runID)
	var (
		everyone           []unplaced
		name, chosen, rank string
		givenUp            bool
	)
	_, err := pgx.ForEachRow(rows, []any{&name, &chosen, &rank, &givenUp}, func() error {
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
		outcome, why := judge(byName[chosen], rank, givenUp)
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
			p.Reasons = append(p.Reasons, tally{reasons[outcome], counts[outcome]})
		}
	}
	p.Unplaced = excerpt[unplaced]{Rows: everyone[:min(len(everyone), rowsShown)], Total: int64(len(everyone))}
}

func judge(chosen program, rank string, givenUp bool) (outcome, string) {
	order := func() int { return decimal.RequireFromString(rank).Cmp(decimal.RequireFromString(chosen.Cutoff)) }
	switch {
	case givenUp:
		return declined, "given up"
	case chosen.Capacity == 0:
		return noSeats, "no seats"
	case rank == "":
		return notRanked, "not ranked"
	case chosen.HeldUnranked > 0 && chosen.Placed-chosen.HeldUnranked < chosen.Capacity, chosen.Cutoff != "" && order() < 0:
		return seatsHeld, chosen.Unit.Describe(rank) + ", ahead of a holder"
	case chosen.Cutoff != "" && order() == 0:
		return lostTie, "tied at the cutoff of " + chosen.Unit.Show(chosen.Cutoff)
	default:
		return belowCutoff, fmt.Sprintf("%s, cutoff %s", chosen.Unit.Describe(rank), chosen.Unit.Show(chosen.Cutoff))
	}
}
