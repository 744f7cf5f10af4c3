package export

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/units"
)

var allocations = table{name: "allocations", query: `
	SELECT program, position, priority_group, applications, placed, waiting
	FROM matchday.allocations WHERE run_id = $1 ORDER BY program, position`}

// A prioritySource says how to read the priority group and its measures for each row of a table.
type prioritySource struct {
	key         string // the header of the column that, with the program, identifies a row
	groupHeader string // the header of the added group, or "" if the table has the group already
	valuePrefix string // put before the header of each measure
	query       string // selects the program, the key column and a units.Priority
}

func ofApplicants(view string) prioritySource {
	return prioritySource{key: "applicant", groupHeader: "priority_group", query: `
		SELECT p.program, p.applicant, ` + units.PriorityColumns("priority_group", "measures", "measure_values") + `
		FROM matchday.` + view + ` v, LATERAL (
		    SELECT * FROM matchday.priorities p
		    WHERE (p.run_id, p.applicant, p.program) = (v.run_id, v.applicant, v.program) OFFSET 0) AS p
		WHERE v.run_id = $1`}
}

func ofCutoffs(view, program, key string) prioritySource {
	return prioritySource{key: key, groupHeader: "cutoff_group", valuePrefix: "cutoff ", query: `
		SELECT ` + program + `, ` + key + `,
		       ` + units.PriorityColumns("cutoff_group", "cutoff_measures", "cutoff_values") + `
		FROM matchday.` + view + ` WHERE run_id = $1`}
}

var prioritySources = map[string]prioritySource{
	assignments.name:      ofApplicants("assignments"),
	waitlists.name:        ofApplicants("waitlists"),
	reserveWaitlists.name: ofApplicants("reserve_waitlists"),
	cutoffs.name:          ofCutoffs("cutoffs", "program", "program"),
	reserveCutoffs.name:   ofCutoffs("reserve_cutoffs", "program", "category"),
	capCutoffs.name:       ofCutoffs("cap_cutoffs", "''", "cap"),
	allocations.name: {key: "priority_group", valuePrefix: "last ", query: `
		SELECT program, priority_group, ` + units.PriorityColumns("priority_group", "measures", "last_values") + `
		FROM matchday.allocations WHERE run_id = $1`},
}

// withPriorities adds a row's priority group, and a column for each measure.
func withPriorities(ctx context.Context, pool *pgxpool.Pool, runID int64, source prioritySource) (addition, error) {
	measures, err := units.ReadMeasures(ctx, pool, runID)
	if err != nil {
		return addition{}, err
	}
	var (
		key        [2]string
		priority   units.Priority
		priorities = map[[2]string]units.Priority{}
		added      addition
	)
	rows, _ := pool.Query(ctx, source.query, runID)
	_, err = pgx.ForEachRow(rows, []any{&key[0], &key[1], &priority.Group, &priority.Measures, &priority.Values},
		func() error {
			priorities[key], priority = priority, units.Priority{}
			return nil
		})
	if source.groupHeader != "" {
		added.header = []string{source.groupHeader}
	}
	for _, measure := range measures {
		added.header = append(added.header, source.valuePrefix+measure.Name())
	}
	added.cellsFor = func(row func(string) string) (cells []cell) {
		own := priorities[[2]string{row("program"), row(source.key)}]
		if source.groupHeader != "" {
			cells = []cell{{text: own.Group}}
		}
		for _, measure := range measures {
			cells = append(cells, cell{text: own.Value(measure.Measure), isNumber: true})
		}
		return cells
	}
	return added, err
}
