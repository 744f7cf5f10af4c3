package load

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer/plan"
)

// A Checksum is a hash of a round's input that does not depend on the order of its rows.
type Checksum string

const noInput Checksum = ""

// checksumQuery returns SQL for the [Checksum] of the input tables, or with the prefix run_ of their frozen copies.
func (tables inputTables) checksumQuery(prefix, condition string) string {
	rowsOf := func(table string) string { return "FROM matchday." + prefix + table + " WHERE " + condition }
	// A frozen copy lists every applicant, so count a row of applicants only if it has a lottery number, or names
	// someone whom no other table does.
	lines := []string{fmt.Sprintf("(SELECT applicant %s EXCEPT SELECT applicant %s EXCEPT SELECT applicant %s)",
		rowsOf("applicants"), rowsOf("applicant_preferences"), rowsOf("guaranteed_seats"))}
	for index, table := range tables {
		if !table.IsShownByRun {
			continue
		}
		line := fmt.Sprintf("SELECT ROW(%d, %s)::text %s", index, table.Columns, rowsOf(string(table.Name)))
		if table.Name == plan.Applicants {
			line += " AND lottery_number IS NOT NULL"
		}
		var needed []string
		for _, other := range table.Needs {
			needed = append(needed, "SELECT "+rowsOf(other))
		}
		if needed != nil {
			line += " AND EXISTS (" + strings.Join(needed, " UNION ALL ") + ")"
		}
		lines = append(lines, line)
	}
	return `SELECT coalesce(sum(hashtextextended(line, 0))::text, '')
		FROM (` + strings.Join(lines, " UNION ALL ") + `) AS input (line)`
}

// lockRound creates the round if need be, locks it against other imports, and returns the checksum of its input.
func lockRound(ctx context.Context, tx pgx.Tx, tables inputTables, round string) (sum Checksum, err error) {
	_, err = tx.Exec(ctx,
		`INSERT INTO matchday.rounds AS r VALUES ($1) ON CONFLICT (round) DO UPDATE SET seed = r.seed`, round)
	if err == nil {
		err = tx.QueryRow(ctx, tables.checksumQuery("", "round = $1"), round).Scan(&sum)
	}
	return sum, err
}

// isKept reports whether input that was replaced is still there, in the round or in its last run.
func isKept(ctx context.Context, tx pgx.Tx, tables inputTables, round string, replaced Checksum) (bool, error) {
	for _, query := range []string{
		tables.checksumQuery("", "round = $1"),
		tables.checksumQuery("run_",
			"run_id = (SELECT max(run_id) FROM matchday.runs WHERE round = $1 AND input_hash IS NOT NULL)"),
	} {
		var sum Checksum
		if err := tx.QueryRow(ctx, query, round).Scan(&sum); err != nil || sum == replaced {
			return err == nil, err
		}
	}
	return false, nil
}
