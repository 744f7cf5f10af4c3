package load

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer/plan"
)

// An inputTable is a row of matchday.input_tables.
type inputTable struct {
	Name plan.Name
	Kind string
	// Columns are those after round, with commas. A [read.Sink] gets its fields in that order.
	Columns     string
	Keys, Needs []string
	// IsShownByRun says that a run has a view of it, and covers it with its hash.
	IsShownByRun bool
}

// staysUnlessBrought reports whether replacing a round keeps this table's rows when the files have none for it.
func (t inputTable) staysUnlessBrought() bool { return t.Kind != "list" && t.Kind != "wording" }

type inputTables []inputTable

func readInputTables(ctx context.Context, tx pgx.Tx) (inputTables, error) {
	rows, _ := tx.Query(ctx, `
		SELECT name, kind, array_to_string(columns, ', '), key_columns, needs, is_shown AND kind <> 'wording'
		FROM matchday.input_tables ORDER BY name COLLATE "C"`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[inputTable])
}

func (tables inputTables) columnsOf(name plan.Name) string {
	return tables[slices.IndexFunc(tables, func(t inputTable) bool { return t.Name == name })].Columns
}
