package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/units"
)

// cutoffColumns selects a cutoff, and then the [units.Priority] of the applicant at the cutoff.
var cutoffColumns = "coalesce(cutoff::text, ''), " +
	units.PriorityColumns("cutoff_group", "cutoff_measures", "cutoff_values")

type program struct {
	Name                                                     string
	Capacity, Placed, Applications, TiedOut, Held, OpenSeats int64
	Cutoff                                                   string // empty unless full
	units.Priority                                                  // of the cutoff
	IsClosed                                                 bool
	IsCapFull                                                bool       `db:"-"`
	LastValues                                               string     `db:"-"`
	Unit                                                     units.Unit `db:"-"`
	Reserves                                                 []reserve  `db:"-"`
}

type reserve struct {
	Program, Category                             string
	Exclusive, OnTop                              bool
	Seats, Applications, Placed, Members, Waiting int64
	Cutoff                                        string     // empty unless its category fills it
	units.Priority                                           // of the cutoff
	LastValues                                    string     `db:"-"`
	Unit                                          units.Unit `db:"-"`
}

// Others counts the applicants who have a seat in the reserve and are not in its category.
func (r reserve) Others() int64 { return r.Placed - r.Members }

func (p program) demand() float64 { return float64(p.Applications) / float64(max(p.Capacity, 1)) }

// readPrograms returns a run's programs, each with its reserves, in order of name.
func readPrograms(ctx context.Context, pool *pgxpool.Pool, runID int64) ([]program, error) {
	rankUnits, err := units.Read(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	measures, err := units.ReadMeasures(ctx, pool, runID)
	if err != nil {
		return nil, err
	}
	rows, _ := pool.Query(ctx, `
		SELECT program, capacity, placed, applications, tied_out, held, open_seats, `+cutoffColumns+`,
		       program IN (SELECT program FROM matchday.closures WHERE run_id = $1
		                   UNION SELECT program FROM matchday.run_closed_programs WHERE run_id = $1)
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`, runID)
	programs, err := pgx.CollectRows(rows, pgx.RowToStructByPos[program])
	if err != nil {
		return nil, err
	}
	rows, _ = pool.Query(ctx, `
		SELECT program, category, exclusive, on_top, seats, applications, placed, members, waiting, `+cutoffColumns+`
		FROM matchday.reserve_cutoffs WHERE run_id = $1 ORDER BY program, category`, runID)
	reserves, err := pgx.CollectRows(rows, pgx.RowToStructByPos[reserve])
	for index := range programs {
		p := &programs[index]
		p.Unit, p.LastValues = rankUnits.At(p.Name), measures.Describe(p.Priority)
		for ; len(reserves) > 0 && reserves[0].Program == p.Name; reserves = reserves[1:] {
			reserves[0].Unit, reserves[0].LastValues = p.Unit, measures.Describe(reserves[0].Priority)
			p.Reserves = append(p.Reserves, reserves[0])
		}
	}
	return programs, err
}

func (p *page) readPrograms(ctx context.Context) error {
	programs, err := readPrograms(ctx, p.pool, p.RunID)
	if err != nil {
		return err
	}
	if err := p.readCapsAndClosures(ctx, programs); err != nil {
		return err
	}
	slices.SortStableFunc(programs, func(a, b program) int { return cmp.Compare(b.demand(), a.demand()) })
	var reserves []reserve
	for _, program := range programs {
		reserves = append(reserves, program.Reserves...)
	}
	p.Programs, p.Reserves = excerptOf(programs), excerptOf(reserves)
	return nil
}
