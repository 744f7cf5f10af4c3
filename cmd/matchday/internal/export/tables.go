// Package export writes a run's results for spreadsheets.
package export

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
)

type table struct{ name, query string }

var (
	assignments = table{"assignments", `SELECT applicant, program, applicant_rank, program_rank, lottery_position
		FROM matchday.assignments WHERE run_id = $1 ORDER BY applicant`}
	cutoffs = table{"cutoffs", `SELECT program, capacity, placed, applications, cutoff, tied_out
		FROM matchday.cutoffs WHERE run_id = $1 ORDER BY program`}
	waitlists = table{"waitlists", `SELECT program, position, applicant, program_rank, lottery_position
		FROM matchday.waitlists WHERE run_id = $1 ORDER BY program, position`}
)

// A cell with no text is NULL.
type cell struct {
	text     string
	isNumber bool
}

// read visits the header, and then each row.
func (t table) read(ctx context.Context, pool *pgxpool.Pool, runID int64, visit func([]cell) error) error {
	rows, err := pool.Query(ctx, t.query, pgx.QueryResultFormats{pgx.TextFormatCode}, runID)
	if err != nil {
		return err
	}
	defer rows.Close()
	fields := rows.FieldDescriptions()
	cells := make([]cell, len(fields))
	for index, field := range fields {
		cells[index] = cell{text: field.Name}
	}
	for err = visit(cells); err == nil && rows.Next(); err = visit(cells) {
		for index, value := range rows.RawValues() {
			cells[index] = cell{text: string(value), isNumber: fields[index].DataTypeOID != pgtype.TextOID}
		}
	}
	if err != nil {
		return err
	}
	return rows.Err()
}
