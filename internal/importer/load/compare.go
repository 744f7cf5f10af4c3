package load

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer/plan"
)

// A Comparison says what loading some files would do to a round.
type Comparison struct {
	Seen    Checksum
	Changes []Change
}

// Replaces reports whether the round has any input.
func (c Comparison) Replaces() bool { return c.Seen != noInput }

// A Change counts the rows of one table whose Kind is "added", "removed" or "changed". With no Table it counts
// applicants, and Kind is "join", "leave" or "leave with a seat", which is a part of "leave".
type Change struct {
	Table    plan.Name
	Kind     string
	Count    int64
	Examples []Example
}

// An Example is one row of a [Change]. Applicant is "" if the table has no such column.
type Example struct{ Applicant, Key, Before, After string }

const examplesShown = 5

// Compare compares the files with a round's input. It loads them under another name, so roll tx back afterwards.
func Compare(ctx context.Context, tx pgx.Tx, round string, from Source) (c Comparison, err error) {
	tables, err := readInputTables(ctx, tx)
	if err != nil {
		return c, err
	}
	err = tx.QueryRow(ctx, tables.checksumQuery("", "round = $1"), round).Scan(&c.Seen)
	if err != nil || !c.Replaces() {
		return c, err
	}
	scratch := "upload " + rand.Text()
	if _, err := tx.Exec(ctx, `INSERT INTO matchday.rounds VALUES ($1)`, scratch); err != nil {
		return c, err
	}
	if err := new(Receipt).copyFiles(ctx, tx, tables, scratch, from); err != nil {
		return c, err
	}
	// The statistics know nothing of the new rows, so a nested loop could look cheap.
	const settings = `SET LOCAL work_mem = '64MB'; SET LOCAL jit = off; SET LOCAL enable_nestloop = off`
	if _, err := tx.Exec(ctx, settings); err != nil {
		return c, err
	}
	queries := []string{whoJoinsAndLeaves}
	for _, table := range tables {
		if !table.staysUnlessBrought() || from.Brings(table.Name) {
			queries = append(queries, table.differences())
		}
	}
	for _, query := range queries {
		rows, _ := tx.Query(ctx, summarise(query), round, scratch)
		changes, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Change])
		if err != nil {
			return c, err
		}
		c.Changes = append(c.Changes, changes...)
	}
	return c, nil
}

const whoJoinsAndLeaves = `
	WITH people AS (
	    SELECT applicant, bool_or(round = $1) AS was FROM (
	        SELECT round, applicant FROM matchday.applicant_preferences WHERE round IN ($1, $2)
	        UNION ALL SELECT round, applicant FROM matchday.applicants WHERE round IN ($1, $2)) AS named
	    GROUP BY 1 HAVING bool_or(round = $1) <> bool_or(round = $2))
	SELECT '', CASE WHEN was THEN 'leave' ELSE 'join' END, applicant, '', '', '' FROM people
	UNION ALL
	SELECT '', 'leave with a seat', applicant, program, '', ''
	FROM people JOIN matchday.current_places USING (applicant) WHERE was AND round = $1`

// differences returns SQL for the rows that differ between the rounds $1 and $2.
func (t inputTable) differences() string {
	columns := strings.Split(t.Columns, ", ")
	inWords := func(wanted func(column string) bool) string {
		chosen := slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return !wanted(column) })
		return "concat_ws(', ', " + strings.Join(append(chosen, "NULL"), ", ") + ")"
	}
	applicant := "''"
	if slices.Contains(columns, "applicant") {
		applicant = "applicant"
	}
	only := func(in, notIn string) string {
		return fmt.Sprintf(`(SELECT %s AS applicant, %s AS key, %s AS value FROM (
			SELECT %[4]s FROM matchday.%[5]s WHERE round = %[6]s
			EXCEPT SELECT %[4]s FROM matchday.%[5]s WHERE round = %[7]s) AS rows)`, applicant+"::text",
			inWords(func(column string) bool { return column != "applicant" && slices.Contains(t.Keys, column) }),
			inWords(func(column string) bool { return !slices.Contains(t.Keys, column) }), t.Columns, t.Name, in, notIn)
	}
	return fmt.Sprintf(`
		SELECT '%s', CASE WHEN a.value IS NULL THEN 'added' WHEN b.value IS NULL THEN 'removed' ELSE 'changed' END,
		       applicant, key, coalesce(a.value, ''), coalesce(b.value, '')
		FROM %s AS a FULL JOIN %s AS b USING (applicant, key)`, t.Name, only("$1", "$2"), only("$2", "$1"))
}

func summarise(differences string) string {
	return fmt.Sprintf(`
		SELECT name, kind, count(*), json_agg(json_build_object(
		           'Applicant', applicant, 'Key', key, 'Before', before, 'After', after) ORDER BY number
		       ) FILTER (WHERE number <= %d)
		FROM (SELECT *, row_number() OVER (PARTITION BY kind ORDER BY applicant COLLATE "C", key COLLATE "C") AS number
		      FROM (%s) AS d (name, kind, applicant, key, before, after)) AS numbered
		GROUP BY 1, 2 ORDER BY 2 DESC`, examplesShown, differences)
}
