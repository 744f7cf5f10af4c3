// Package export writes a run's results for spreadsheets.
package export

import (
	"context"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A table is one sheet of the workbook: a query that takes the run's id, and the columns that are added to its rows.
type table struct {
	name, query string
	additions   []addition
}

var (
	assignments = table{name: "assignments", query: `
		SELECT applicant, program, applicant_rank, program_rank, lottery_position
		FROM matchday.assignments WHERE run_id = $1 ORDER BY applicant`}
	cutoffs = table{name: "cutoffs", query: `SELECT program, capacity, placed, applications, cutoff, tied_out
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`}
	waitlists = table{name: "waitlists", query: `SELECT program, position, applicant, program_rank, lottery_position
		FROM matchday.waitlists WHERE run_id = $1 ORDER BY program, position`}

	// Each applicant's hold is looked up by key, because a new run has no statistics with which to plan a join.
	assignmentsInSeason = table{name: "assignments", query: `
		SELECT a.applicant, a.program, applicant_rank, program_rank, lottery_position, h.program AS held_program,
		       CASE WHEN withdrawn THEN 'withdrawn' WHEN accepted THEN 'accepted' WHEN given_up <> '{}' THEN 'declined'
		       END AS answer
		FROM matchday.assignments a
		LEFT JOIN LATERAL (SELECT * FROM matchday.run_holds h
		                   WHERE (h.run_id, h.applicant) = (a.run_id, a.applicant) OFFSET 0) AS h ON true
		WHERE a.run_id = $1 ORDER BY a.applicant`}
	cutoffsInSeason = table{name: "cutoffs", query: `
		SELECT program, capacity, placed, applications, cutoff, tied_out, held
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`}
	reserveCutoffs = table{name: "reserve_cutoffs", query: `
		SELECT program, category, seats, applications, placed, members, cutoff, waiting
		FROM matchday.reserve_cutoffs WHERE run_id = $1 ORDER BY program, category`}
	reserveWaitlists = table{name: "reserve_waitlists", query: `
		SELECT program, category, position, applicant, program_rank, lottery_position
		FROM matchday.reserve_waitlists WHERE run_id = $1 ORDER BY program, category, position`}
	capCutoffs = table{name: "cap_cutoffs", query: `
		SELECT cap, seats, placed, cutoff, held, array_to_string(programs, ', ') AS programs
		FROM matchday.cap_cutoffs WHERE run_id = $1 ORDER BY cap`}
	closures = table{name: "closures", query: `
		SELECT step, program, placed, minimum FROM matchday.closures WHERE run_id = $1 ORDER BY step, program`}
	offers = table{name: "offers", query: `
		SELECT offer_id, applicant, program, state,
		       to_char(respond_by AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS "UTC"') AS respond_by
		FROM matchday.offers WHERE run_id = $1 AND round = (SELECT round FROM matchday.runs WHERE run_id = $1)
		ORDER BY offer_id`}
)

// contents says which optional things a run has.
type contents struct{ holds, reserves, groups, caps, closures, offers bool }

// tablesOf returns the tables that a run exports, with the assignments first.
func tablesOf(ctx context.Context, pool *pgxpool.Pool, runID int64, onlyAssignments bool) ([]table, error) {
	var has contents
	err := pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM matchday.run_holds WHERE run_id = $1),
		       EXISTS (SELECT FROM matchday.run_reserves WHERE run_id = $1),
		       EXISTS (SELECT FROM matchday.run_priority_groups WHERE run_id = $1),
		       EXISTS (SELECT FROM matchday.run_shared_caps WHERE run_id = $1),
		       EXISTS (SELECT FROM matchday.closures WHERE run_id = $1),
		       EXISTS (SELECT FROM matchday.offers o WHERE (o.round, o.run_id) = (r.round, r.run_id))
		FROM matchday.runs r WHERE run_id = $1`, runID).
		Scan(&has.holds, &has.reserves, &has.groups, &has.caps, &has.closures, &has.offers)
	if err != nil {
		return nil, err
	}
	tables := []table{assignments, cutoffs, waitlists}
	if has.holds {
		tables = []table{assignmentsInSeason, cutoffsInSeason, waitlists}
	}
	if has.reserves {
		tables = append(tables, reserveCutoffs, reserveWaitlists)
	}
	if has.groups {
		tables = append(tables, allocations)
	}
	if has.caps {
		tables = append(tables, capCutoffs)
	}
	if has.closures {
		tables = append(tables, closures)
	}
	if has.offers {
		tables = append(tables, offers)
	}
	if onlyAssignments {
		tables = tables[:1]
	}
	return tables, addColumns(ctx, pool, runID, tables, has)
}

// A cell is one value of a row. Its text is "" for NULL.
type cell struct {
	text     string
	isNumber bool
}

// read calls visit with the header, and then with each row. It reuses the slice.
func (t table) read(ctx context.Context, pool *pgxpool.Pool, runID int64, visit func([]cell) error) error {
	rows, err := pool.Query(ctx, t.query, pgx.QueryResultFormats{pgx.TextFormatCode}, runID)
	if err != nil {
		return err
	}
	defer rows.Close()
	fields := rows.FieldDescriptions()
	cells := make([]cell, len(fields))
	columnOf := map[string]int{}
	for index, field := range fields {
		cells[index], columnOf[field.Name] = cell{text: field.Name}, index
	}
	additions := slices.DeleteFunc(slices.Clone(t.additions), func(a addition) bool { return a.header == nil })
	for _, added := range additions {
		for _, header := range added.header {
			// The office names its own details. Keep such a name from repeating a header, which software may read by.
			for slices.ContainsFunc(cells, func(c cell) bool { return strings.EqualFold(c.text, header) }) {
				header += " (kept)"
			}
			cells = append(cells, cell{text: header})
		}
	}
	under := func(header string) string {
		if column, isThere := columnOf[header]; isThere {
			return cells[column].text
		}
		return ""
	}
	for err = visit(cells); err == nil && rows.Next(); err = visit(cells) {
		for index, value := range rows.RawValues() {
			cells[index] = cell{text: string(value), isNumber: fields[index].DataTypeOID != pgtype.TextOID}
		}
		cells = cells[:len(fields)]
		for _, added := range additions {
			cells = append(cells, added.cellsFor(under)...)
		}
	}
	if err != nil {
		return err
	}
	return rows.Err()
}
