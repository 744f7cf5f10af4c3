package units

import (
	"context"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Measures are the measures by which a run's priority groups order applicants, sorted by name.
type Measures []Unit

// ReadMeasures returns a run's measures. A run without priority groups has none.
func ReadMeasures(ctx context.Context, pool *pgxpool.Pool, runID int64) (Measures, error) {
	rows, _ := pool.Query(ctx, `
		SELECT measure, coalesce(unit, '') AS unit FROM matchday.run_measures WHERE run_id = $1
		   AND measure IN (SELECT unnest(order_by) FROM matchday.run_priority_groups WHERE run_id = $1)
		ORDER BY measure`, runID)
	return pgx.CollectRows(rows, pgx.RowToStructByNameLax[Unit])
}

// A Priority is a priority group, and one applicant's values of its measures. A missing value is "".
type Priority struct {
	Group            string
	Measures, Values []string
}

// PriorityColumns takes the names of a view's three columns, and returns the select list that scans into a [Priority].
func PriorityColumns(group, measures, values string) string {
	return "coalesce(" + group + ", ''), " + measures + ", array_replace(" + values + "::text[], NULL, '')"
}

// Value returns the value of one measure, or "".
func (p Priority) Value(measure string) string {
	if index := slices.Index(p.Measures, measure); index >= 0 && index < len(p.Values) {
		return p.Values[index]
	}
	return ""
}

// Describe writes the values of a priority, as in "score 80, distance 850 metres".
func (m Measures) Describe(p Priority) string {
	var parts []string
	for _, name := range p.Measures {
		if index := slices.IndexFunc(m, func(u Unit) bool { return u.Measure == name }); index >= 0 {
			parts = append(parts, m[index].Describe(p.Value(name)))
		}
	}
	return strings.Join(parts, ", ")
}
