package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/cmd/matchday/internal/units"
)

type program struct {
	Name                                                        string
	Capacity, Placed, Applications, TiedOut, Held, HeldUnranked int64
	Cutoff                                                      string     // empty unless full
	Unit                                                        units.Unit `db:"-"`
}

// ShownCutoff is in the program's own terms, if it has any.
func (p program) ShownCutoff() string {
	if p.Unit.Measure == "" {
		return p.Cutoff
	}
	return p.Unit.Describe(p.Cutoff)
}

func (p program) demand() float64 { return float64(p.Applications) / float64(max(p.Capacity, 1)) }

func readPrograms(ctx context.Context, pool *pgxpool.Pool, runID int64) ([]program, error) {
	terms, err := units.Read(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	rows, _ := pool.Query(ctx, `
		SELECT program, capacity, placed, applications, tied_out, held, held_unranked, coalesce(cutoff::text, '')
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`, runID)
	programs, err := pgx.CollectRows(rows, pgx.RowToStructByPos[program])
	for index := range programs {
		programs[index].Unit = terms.At(programs[index].Name)
	}
	return programs, err
}

func (p *page) readProgramsAndUnplaced(ctx context.Context) error {
	programs, err := readPrograms(ctx, p.pool, p.RunID)
	if err != nil {
		return err
	}
	slices.SortStableFunc(programs, func(a, b program) int { return cmp.Compare(b.demand(), a.demand()) })
	p.Programs = excerpt[program]{Rows: programs[:min(len(programs), rowsShown)], Total: int64(len(programs))}
	everyone, err := readUnplaced(ctx, p.pool, p.RunID, programs)
	p.showUnplaced(everyone)
	return err
}
