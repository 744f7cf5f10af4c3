package report

import (
	"context"
	"errors"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/units"
)

// ErrNoGroups is returned by [Allocations] for a run in which every program ranks by a list.
var ErrNoGroups = errors.New("the run has no priority groups, so it has no allocation tables")

// fewestPlacedToShowValues is how many of a priority group must be placed before the last one's values are shown. With
// fewer, a value could be traced to one child. matchday.standing uses the same limit.
const fewestPlacedToShowValues = 5

// An allocation is one program's table of how many applicants of each priority group it placed.
type allocation struct {
	Program          string
	Capacity, Placed int64
	Groups           []group
}

type group struct {
	units.Priority                // of the last applicant placed
	Applications, Placed, Waiting int64
	LastValues                    string // that applicant's values in words, or "" if withheld or absent
}

// IsWithheld reports whether the last applicant placed has values that the table does not show.
func (g group) IsWithheld() bool {
	return len(g.Measures) > 0 && g.Placed > 0 && g.Placed < fewestPlacedToShowValues
}

// Outside counts the holders who are in none of the groups.
func (a allocation) Outside() int64 {
	outside := a.Placed
	for _, g := range a.Groups {
		outside -= g.Placed
	}
	return outside
}

// Widest returns the length of the longest bar, to which the others are scaled.
func (a allocation) Widest() (most int64) {
	for _, g := range a.Groups {
		most = max(most, g.Placed+g.Waiting)
	}
	return most
}

// Allocations writes a page that has only each program's allocation table. It names no applicant.
func Allocations(ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer) (err error) {
	p := &page{pool: pool}
	if p.Summary, err = Summarize(ctx, pool, runID); err != nil {
		return err
	}
	all, err := readAllocations(ctx, pool, runID)
	if err != nil {
		return err
	}
	if len(all) == 0 {
		return ErrNoGroups
	}
	if err := p.readStatus(ctx); err != nil {
		return err
	}
	p.Allocations = excerpt[allocation]{Rows: all, Total: int64(len(all))}
	return pageTemplate.ExecuteTemplate(out, "allocations page", p)
}

func (p *page) readAllocations(ctx context.Context) error {
	all, err := readAllocations(ctx, p.pool, p.RunID)
	p.Allocations = excerptOf(all)
	return err
}

func readAllocations(ctx context.Context, pool *pgxpool.Pool, runID int64) (all []allocation, err error) {
	measures, err := units.ReadMeasures(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	rows, _ := pool.Query(ctx, `
		SELECT program, applications, placed, waiting,
		       `+units.PriorityColumns("priority_group", "measures", "last_values")+`
		FROM matchday.allocations WHERE run_id = $1 ORDER BY program, position`, runID)
	var (
		name     string
		g        group
		groupsAt = map[string][]group{}
	)
	_, err = pgx.ForEachRow(rows,
		[]any{&name, &g.Applications, &g.Placed, &g.Waiting, &g.Group, &g.Measures, &g.Values},
		func() error {
			if g.Placed >= fewestPlacedToShowValues {
				g.LastValues = measures.Describe(g.Priority)
			}
			groupsAt[name], g = append(groupsAt[name], g), group{}
			return nil
		})
	if err != nil || len(groupsAt) == 0 {
		return nil, err
	}
	programs, err := readPrograms(ctx, pool, runID)
	for _, p := range programs {
		if groups := groupsAt[p.Name]; groups != nil {
			all = append(all, allocation{p.Name, p.Capacity, p.Placed, groups})
		}
	}
	return all, err
}
