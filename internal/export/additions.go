package export

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/report"
	"example.com/matchday/internal/units"
)

// An addition is columns that follow those of a table's query.
type addition struct {
	header []string
	// of returns them for a row, given that row's cell under each header.
	of func(row func(header string) string) []cell
}

// withReasons says why an applicant has no place.
func withReasons(ctx context.Context, pool *pgxpool.Pool, runID int64) (addition, error) {
	reasonFor, err := report.Reasons(ctx, pool, runID)
	return addition{[]string{"reason"}, func(row func(string) string) []cell {
		return []cell{{text: reasonFor[row("applicant")]}}
	}}, err
}

// withReserves gives the category of each reserved seat.
func withReserves(ctx context.Context, pool *pgxpool.Pool, runID int64) (addition, error) {
	var reserveOf map[string]string
	err := pool.QueryRow(ctx, `
		SELECT json_object_agg(applicant, reserve) FROM matchday.assignments
		WHERE run_id = $1 AND reserve IS NOT NULL`, runID).Scan(&reserveOf)
	return addition{[]string{"reserve"}, func(row func(string) string) []cell {
		return []cell{{text: reserveOf[row("applicant")]}}
	}}, err
}

// withMeasure gives the rank under a header in the office's own terms, if the run has any.
// key is the header of the column that terms are looked up by.
func withMeasure(terms units.Table, key, rank, header string) addition {
	if !terms.HasMeasures() {
		return addition{}
	}
	return addition{[]string{"measure", header}, func(row func(string) string) []cell {
		unit := terms.At(row(key))
		if value := unit.Value(row(rank)); value != "" {
			return []cell{{text: unit.Name()}, {text: value, isNumber: true}}
		}
		return make([]cell, 2)
	}}
}

// termsOfCaps has for each cap the unit of a program under it, since those all rank alike.
func termsOfCaps(ctx context.Context, pool *pgxpool.Pool, runID int64, terms units.Table) (units.Table, error) {
	rows, _ := pool.Query(ctx, `
		SELECT cap, min(program) FROM matchday.run_shared_cap_programs WHERE run_id = $1 GROUP BY cap`, runID)
	var shared, program string
	ofCaps := units.Table{}
	_, err := pgx.ForEachRow(rows, []any{&shared, &program}, func() error {
		ofCaps[shared] = terms.At(program)
		return nil
	})
	return ofCaps, err
}

// withDetails adds what the round has today about each applicant.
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
	added.of = func(row func(string) string) (cells []cell) {
		for _, valueFor := range columns {
			cells = append(cells, cell{text: valueFor[row("applicant")]})
		}
		return cells
	}
	return added, err
}

// extend gives each table its additions.
func extend(ctx context.Context, pool *pgxpool.Pool, runID int64, tables []table, has contents) (err error) {
	var reserves addition
	if has.reserves {
		reserves, err = withReserves(ctx, pool, runID)
	}
	terms, termsErr := units.Read(ctx, pool, runID)
	reasons, reasonsErr := withReasons(ctx, pool, runID)
	details, detailsErr := withDetails(ctx, pool, runID)
	capTerms, capsErr := termsOfCaps(ctx, pool, runID, terms)
	if err := cmp.Or(err, termsErr, capsErr, reasonsErr, detailsErr); err != nil {
		return err
	}
	ofRank := withMeasure(terms, "program", "program_rank", "value")
	ofCutoff := withMeasure(terms, "program", "cutoff", "cutoff_value")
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
			capCutoffs.name:       {withMeasure(capTerms, "cap", "cutoff", "cutoff_value"), groups},
			allocations.name:      {groups},
			offers.name:           {details},
		}[t.name]
	}
	return nil
}
