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
			if !cell.isNumber {
				cell.text = AsText(cell.text)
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

// AsText puts an apostrophe before text that a spreadsheet would evaluate as a formula in a CSV cell. The leading
// characters are those that OWASP lists.
func AsText(text string) string {
	if strings.IndexAny(text, "\t\r\n") == 0 || strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}
