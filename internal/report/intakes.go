package report

import (
	"context"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/units"
)

type sharedCap struct {
	Name           string
	Seats, Placed  int64
	Programs       []string
	Cutoff         string     // empty unless full
	units.Priority            // of the cutoff
	LastValues     string     `db:"-"`
	Unit           units.Unit `db:"-"`
}

// A closure's step is 0 if the season had closed the program before this run.
type closure struct {
	Program               string
	Step, Placed, Minimum int64
}

// readIntakes reads the caps and closures, and notes on each program what they mean for it.
func (p *page) readIntakes(ctx context.Context, programs []program) error {
	measures, err := units.ReadMeasures(ctx, p.pool, p.RunID)
	if err != nil {
		return err
	}
	rows, _ := p.pool.Query(ctx, `SELECT cap, seats, placed, programs, `+cutoffColumns+`
		FROM matchday.cap_cutoffs WHERE run_id = $1 ORDER BY cap`, p.RunID)
	caps, err := pgx.CollectRows(rows, pgx.RowToStructByPos[sharedCap])
	if err != nil {
		return err
	}
	rows, _ = p.pool.Query(ctx, `SELECT program, step, placed, minimum
		FROM matchday.closures WHERE run_id = $1 ORDER BY step, program`, p.RunID)
	closures, err := pgx.CollectRows(rows, pgx.RowToStructByPos[closure])
	if err != nil {
		return err
	}
	named := make(map[string]*program, len(programs))
	for index := range programs {
		named[programs[index].Name] = &programs[index]
	}
	for index := range caps {
		shared := &caps[index]
		shared.LastValues = measures.Describe(shared.Priority)
		for _, name := range shared.Programs {
			shared.Unit = named[name].Unit // the programs under a cap rank alike
			named[name].IsCapFull = shared.Placed >= shared.Seats
		}
	}
	p.Caps, p.Closures = excerptOf(caps), excerptOf(closures)
	return nil
}
