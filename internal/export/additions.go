package export

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/report"
	"example.com/matchday/internal/units"
)

// An addition is a set of columns that is appended to the rows of a table's query. The zero value adds none.
type addition struct {
	header []string
	// cellsFor returns the added cells of one row. The function row gives that row's text under a header of the query.
	cellsFor func(row func(header string) string) []cell
}

// withReasons adds the reason why an applicant has no place.
func withReasons(ctx context.Context, pool *pgxpool.Pool, runID int64) (addition, error) {
	reasonFor, err := report.Reasons(ctx, pool, runID)
	return addition{[]string{"reason"}, func(row func(string) string) []cell {
		return []cell{{text: reasonFor[row("applicant")]}}
	}}, err
}

// withReserves adds the category of each reserved seat.
func withReserves(ctx context.Context, pool *pgxpool.Pool, runID int64) (addition, error) {
	var reserveOf map[string]string
	err := pool.QueryRow(ctx, `
		SELECT json_object_agg(applicant, reserve) FROM matchday.assignments
		WHERE run_id = $1 AND reserve IS NOT NULL`, runID).Scan(&reserveOf)
	return addition{[]string{"reserve"}, func(row func(string) string) []cell {
		return []cell{{text: reserveOf[row("applicant")]}}
	}}, err
}

// withMeasure adds a rank in the office's own units, if the run has any: the measure's name, and its value under
// valueHeader. The rank is in the column rankHeader, and its unit is looked up by the column keyHeader.
func withMeasure(rankUnits units.Table, keyHeader, rankHeader, valueHeader string) addition {
	if !rankUnits.HasMeasures() {
		return addition{}
	}
	return addition{[]string{"measure", valueHeader}, func(row func(string) string) []cell {
		unit := rankUnits.At(row(keyHeader))
		if value := unit.Value(row(rankHeader)); value != "" {
			return []cell{{text: unit.Name()}, {text: value, isNumber: true}}
		}
		return make([]cell, 2)
	}}
}

// unitsOfCaps returns a unit for each shared cap. It takes the unit of one program under the cap, because all of them
// rank in the same way.
func unitsOfCaps(ctx context.Context, pool *pgxpool.Pool, runID int64, rankUnits units.Table) (units.Table, error) {
	rows, _ := pool.Query(ctx, `
		SELECT cap, min(program) FROM matchday.run_shared_cap_programs WHERE run_id = $1 GROUP BY cap`, runID)
	var shared, program string
	ofCaps := units.Table{}
	_, err := pgx.ForEachRow(rows, []any{&shared, &program}, func() error {
		ofCaps[shared] = rankUnits.At(program)
		return nil
	})
	return ofCaps, err
}

// withDetails adds each applicant's details. Runs do not freeze details, so these are the round's present ones.
func withDetails(ctx context.Context, pool *pgxpool.Pool, runID int64) (addition, error) {
	rows, _ := pool.Query(ctx, `
		SELECT detail, array_agg(applicant), array_agg(value) FROM matchday.applicant_details
		WHERE round = (SELECT round FROM matchday.runs WHERE run_id = $1)
		GROUP BY detail ORDER BY min(position), detail`, runID)
	var (
		added              addition
		columns            []map[string]string
		detail             string
		applicants, values []string
	)
	_, err := pgx.ForEachRow(rows, []any{&detail, &applicants, &values}, func() error {
		valueFor := make(map[string]string, len(applicants))
		for index, applicant := range applicants {
			valueFor[applicant] = values[index]
		}
		added.header, columns = append(added.header, detail), append(columns, valueFor)
		return nil
	})
	added.cellsFor = func(row func(string) string) (cells []cell) {
		for _, valueFor := range columns {
			cells = append(cells, cell{text: valueFor[row("applicant")]})
		}
		return cells
	}
	return added, err
}

// addColumns sets the additions of each table.
func addColumns(ctx context.Context, pool *pgxpool.Pool, runID int64, tables []table, has contents) (err error) {
	var reserves addition
	if has.reserves {
		reserves, err = withReserves(ctx, pool, runID)
	}
	rankUnits, unitsErr := units.Read(ctx, pool, runID)
	reasons, reasonsErr := withReasons(ctx, pool, runID)
	details, detailsErr := withDetails(ctx, pool, runID)
	capUnits, capsErr := unitsOfCaps(ctx, pool, runID, rankUnits)
	if err := cmp.Or(err, unitsErr, capsErr, reasonsErr, detailsErr); err != nil {
		return err
	}
	ofRank := withMeasure(rankUnits, "program", "program_rank", "value")
	ofCutoff := withMeasure(rankUnits, "program", "cutoff", "cutoff_value")
	for index, t := range tables {
		var groups addition
		if source, isRanked := prioritySources[t.name]; isRanked && has.groups {
			if groups, err = withPriorities(ctx, pool, runID, source); err != nil {
				return err
			}
		}
		tables[index].additions = map[string][]addition{
			assignments.name:      {reasons, reserves, ofRank, groups, details},
			cutoffs.name:          {ofCutoff, groups},
			waitlists.name:        {ofRank, groups, details},
			reserveCutoffs.name:   {ofCutoff, groups},
			reserveWaitlists.name: {ofRank, groups, details},
			capCutoffs.name:       {withMeasure(capUnits, "cap", "cutoff", "cutoff_value"), groups},
			allocations.name:      {groups},
			offers.name:           {details},
		}[t.name]
	}
	return nil
}
