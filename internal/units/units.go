// Package units shows a run's ranks in the office's own terms.
package units

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/shopspring/decimal"
)

// A Unit says what one program's ranks measure. The zero value means plain ranks.
type Unit struct {
	Program, Measure, Unit string
	HigherIsBetter         bool
	// UnrankedAt is the rank given to applicants who have no value, if there is such a rank.
	UnrankedAt decimal.NullDecimal
	// HasGroups says that the ranks come from priority groups, and measure nothing.
	HasGroups bool
}

// A Table maps each program of a run to its unit. The key "" has the default for the round.
type Table map[string]Unit

// Read returns the units that a run froze.
func Read(ctx context.Context, pool *pgxpool.Pool, runID int64) (Table, error) {
	rows, _ := pool.Query(ctx, `
		SELECT coalesce(program, ''), measure, coalesce(unit, ''), higher_is_better, unranked_at::text, false
		FROM matchday.run_rank_units WHERE run_id = $1
		UNION ALL
		SELECT program, '', '', false, NULL, true FROM matchday.run_programs p
		WHERE run_id = $1 AND (EXISTS (SELECT FROM matchday.run_priority_groups WHERE run_id = $1 AND program IS NULL)
		                       OR program IN (SELECT program FROM matchday.run_priority_groups WHERE run_id = $1))
		  AND NOT EXISTS (SELECT FROM matchday.run_program_preferences l
		                  WHERE (l.run_id, l.program) = ($1, p.program) OFFSET 0)
		ORDER BY 6`, runID)
	all, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Unit])
	table := Table{}
	for _, unit := range all {
		table[unit.Program] = unit
	}
	return table, err
}

// HasMeasures reports whether any program's ranks are a measure.
func (t Table) HasMeasures() bool {
	for _, unit := range t {
		if unit.Measure != "" {
			return true
		}
	}
	return false
}

// At returns a program's own unit, or else the round's default.
func (t Table) At(program string) Unit {
	if unit, own := t[program]; own {
		return unit
	}
	return t[""]
}

// Name returns the measure with its unit, such as "score" or "distance (metres)".
func (u Unit) Name() string {
	if u.Unit == "" {
		return u.Measure
	}
	return u.Measure + " (" + u.Unit + ")"
}

// Value converts a rank back to the office's value, such as a score. It returns "" if the rank has none.
func (u Unit) Value(rank string) string {
	number, err := decimal.NewFromString(rank)
	switch {
	case u.Measure == "" || err != nil || u.UnrankedAt.Valid && number.Equal(u.UnrankedAt.Decimal):
		return ""
	case u.HigherIsBetter:
		return number.Neg().String()
	default:
		return rank
	}
}

// Show writes a rank as its value and unit, as in "850 metres". A plain rank is returned as it is.
func (u Unit) Show(rank string) string {
	switch value := u.Value(rank); {
	case u.Measure == "" || rank == "":
		return rank
	case value == "":
		return "none"
	case u.Unit == "" || u.Unit == "%":
		return value + u.Unit
	default:
		return value + " " + u.Unit
	}
}

// ShowCutoff is [Unit.Describe], except that it returns a plain rank as it is.
func (u Unit) ShowCutoff(rank string) string {
	if u.Measure == "" {
		return rank
	}
	return u.Describe(rank)
}

// Describe writes a rank with the name of its measure, as in "distance 850 metres" or "ranked 3".
func (u Unit) Describe(rank string) string {
	if u.Measure != "" && u.Value(rank) == "" {
		return "no " + u.Measure
	}
	return cmp.Or(u.Measure, "ranked") + " " + u.Show(rank)
}
