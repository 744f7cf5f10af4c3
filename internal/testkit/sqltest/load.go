package sqltest

import (
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/testround"
)

// Load inserts a round, with the seed "test".
func (db *DB) Load(name string, round testround.Round) {
	db.t.Helper()
	db.Exec(`INSERT INTO matchday.rounds VALUES ($1, 'test')`, name)
	copyRows(db, name, "applicants applicant", round.Applicants, func(name string) []any { return []any{name} })
	copyRows(db, name, "programs program capacity", round.Programs, func(p testround.Program) []any {
		return []any{p.Name, p.Capacity}
	})
	entry := func(e testround.Entry) []any { return []any{e.Applicant, e.Program, e.Rank} }
	copyRows(db, name, "applicant_preferences applicant program rank", round.Choices, entry)
	copyRows(db, name, "program_preferences applicant program rank", round.Priorities, entry)
	db.LoadRules(name, round)
}

// LoadRules inserts only a round's reserves, categories, policy, caps and minimums.
func (db *DB) LoadRules(name string, round testround.Round) {
	db.t.Helper()
	copyRows(db, name, "reserves program category seats exclusive on_top", round.Reserves,
		func(r testround.Reserve) []any {
			return []any{r.Program, r.Category, r.Seats, r.Exclusive, r.OnTop}
		})
	copyRows(db, name, "applicant_categories applicant category program", round.Members,
		func(m testround.Member) []any {
			return []any{m.Applicant, m.Category, orNull(m.Program)}
		})
	policy := round.Policy
	copyRows(db, name, "priority_groups program position name categories order_by", policy.Groups,
		func(g testround.Group) []any {
			return []any{orNull(g.Program), g.Position, g.Name, g.Categories, g.OrderBy}
		})
	copyRows(db, name, "measures measure unit higher_is_better", policy.Measures, func(m testround.Measure) []any {
		return []any{m.Name, orNull(m.Unit), m.HigherIsBetter}
	})
	copyRows(db, name, "applicant_measures applicant measure value program", policy.Values,
		func(v testround.Value) []any {
			return []any{v.Applicant, v.Measure, v.Value, orNull(v.Program)}
		})
	copyRows(db, name, "families applicant family together", policy.Families, func(r testround.Relative) []any {
		return []any{r.Applicant, r.Family, r.Together}
	})
	copyRows(db, name, "institutions program institution turn", policy.Institutions,
		func(i testround.Institution) []any {
			return []any{i.Program, i.Name, i.Turn}
		})
	copyRows(db, name, "shared_caps cap seats", round.Caps,
		func(c testround.Cap) []any { return []any{c.Name, c.Seats} })
	var underCaps [][]any
	for _, shared := range round.Caps {
		for _, program := range shared.Programs {
			underCaps = append(underCaps, []any{program, shared.Name})
		}
	}
	copyRows(db, name, "shared_cap_programs program cap", underCaps, func(row []any) []any { return row })
	copyRows(db, name, "minimum_intakes program minimum", round.Minimums, func(m testround.Minimum) []any {
		return []any{m.Program, m.Minimum}
	})
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// copyRows copies rows of one round into an input table. tableAndColumns is the table's name followed by its columns
// other than round, separated by spaces. values returns one row's values for those columns.
func copyRows[Row any](db *DB, round, tableAndColumns string, rows []Row, values func(Row) []any) {
	db.t.Helper()
	if len(rows) == 0 {
		return
	}
	names := strings.Fields(tableAndColumns)
	_, err := db.Pool.CopyFrom(db.t.Context(), pgx.Identifier{"matchday", names[0]}, append(names[1:], "round"),
		pgx.CopyFromSlice(len(rows), func(index int) ([]any, error) { return append(values(rows[index]), round), nil }))
	require.NoError(db.t, err)
}
