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

// A closure is a program that was closed for having too few. Step is 0 if it was closed earlier in the season.
type closure struct {
	Program               string
	Step, Placed, Minimum int64
}

// readCapsAndClosures reads the shared caps and the closures, and marks the programs whose cap is full.
func (p *page) readCapsAndClosures(ctx context.Context, programs []program) error {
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
			shared.Unit = named[name].Unit // all the programs under a cap rank in the same way
			named[name].IsCapFull = shared.Placed >= shared.Seats
		}
	}
	p.Caps, p.Closures = excerptOf(caps), excerptOf(closures)
	return nil
}
