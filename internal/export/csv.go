package export

import (
	"context"
	"encoding/csv"
	"io"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"
)

// CSV writes the assignments, sorted by applicant.
func CSV(ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer, separator rune) error {
	tables, err := tablesOf(ctx, pool, runID, true)
	if err != nil {
		return err
	}
	writer := csv.NewWriter(out)
	writer.Comma = separator
	var record []string
	err = tables[0].read(ctx, pool, runID, func(cells []cell) error {
		record = record[:0]
		for _, cell := range cells {
			if !cell.isNumber && looksLikeFormula(cell.text) {
				cell.text = "'" + cell.text
			}
			record = append(record, cell.text)
		}
		return writer.Write(record)
	})
	if err != nil {
		return err
	}
	writer.Flush()
	return writer.Error()
}

// looksLikeFormula follows OWASP's list of what makes a spreadsheet evaluate a cell of CSV.
func looksLikeFormula(name string) bool {
	return strings.IndexAny(name, "\t\r\n") == 0 || strings.IndexAny(strings.TrimSpace(name), "=+-@＝＋－＠") == 0
}
