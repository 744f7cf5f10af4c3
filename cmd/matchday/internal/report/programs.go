package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"
)

type program struct {
	Name                                                        string
	Capacity, Placed, Applications, TiedOut, Held, HeldUnranked int64
	Cutoff                                                      string // empty unless full
}

func (p program) demand() float64 { return float64(p.Applications) / float64(max(p.Capacity, 1)) }

func (p *page) readProgramsAndUnplaced(ctx context.Context) error {
	rows, _ := p.pool.Query(ctx, `
		SELECT program, capacity, placed, applications, tied_out, held, held_unranked, coalesce(cutoff::text, '')
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`, p.RunID)
	programs, err := pgx.CollectRows(rows, pgx.RowToStructByPos[program])
	if err != nil {
		return err
	}
	slices.SortStableFunc(programs, func(a, b program) int { return cmp.Compare(b.demand(), a.demand()) })
	p.Programs = excerpt[program]{Rows: programs[:min(len(programs), rowsShown)], Total: int64(len(programs))}
	return p.readUnplaced(ctx, programs)
}
