package load

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// A checksum stands for a round's rows in any order.
type checksum string

const noInput checksum = ""

// checksumQuery reads the input tables, or with the prefix run_ their frozen copies.
// An applicant's row counts only where it adds something, since a frozen copy lists everyone.
func checksumQuery(prefix, condition string) string {
	return fmt.Sprintf(`
		SELECT coalesce(sum(hashtextextended(line, 0))::text, '') FROM (
		    SELECT ROW(1, program, capacity)::text FROM matchday.%[1]sprograms WHERE %[2]s
		    UNION ALL SELECT ROW(2, applicant, program, rank)::text FROM matchday.%[1]sapplicant_preferences WHERE %[2]s
		    UNION ALL SELECT ROW(3, applicant, program, rank)::text FROM matchday.%[1]sprogram_preferences WHERE %[2]s
		    UNION ALL SELECT ROW(4, applicant, lottery_number)::text FROM matchday.%[1]sapplicants WHERE %[2]s
		      AND lottery_number IS NOT NULL
		    UNION ALL SELECT ROW(5, applicant, program)::text FROM matchday.%[1]sguaranteed_seats WHERE %[2]s
		    UNION ALL SELECT ROW(6, program, category, seats, exclusive, on_top, position)::text
		              FROM matchday.%[1]sreserves WHERE %[2]s
		    UNION ALL SELECT ROW(7, applicant, category, program)::text FROM matchday.%[1]sapplicant_categories
		              WHERE %[2]s AND EXISTS (SELECT FROM matchday.%[1]sreserves WHERE %[2]s)
		    UNION ALL (SELECT applicant FROM matchday.%[1]sapplicants WHERE %[2]s
		               EXCEPT SELECT applicant FROM matchday.%[1]sapplicant_preferences WHERE %[2]s
		               EXCEPT SELECT applicant FROM matchday.%[1]sguaranteed_seats WHERE %[2]s)
		) AS input (line)`, prefix, condition)
}

// hold creates the round if need be, keeps other imports out of it, and sums up the input that it has.
func hold(ctx context.Context, tx pgx.Tx, round string) (sum checksum, err error) {
	_, err = tx.Exec(ctx,
		`INSERT INTO matchday.rounds AS r VALUES ($1) ON CONFLICT (round) DO UPDATE SET seed = r.seed`, round)
	if err == nil {
		err = tx.QueryRow(ctx, checksumQuery("", "round = $1"), round).Scan(&sum)
	}
	return sum, err
}

// isKept reports whether input that was replaced is still there, in the round or in its last run.
func isKept(ctx context.Context, tx pgx.Tx, round string, replaced checksum) (bool, error) {
	for _, query := range []string{
		checksumQuery("", "round = $1"),
		checksumQuery("run_",
			"run_id = (SELECT max(run_id) FROM matchday.runs WHERE round = $1 AND input_hash IS NOT NULL)"),
	} {
		var sum checksum
		if err := tx.QueryRow(ctx, query, round).Scan(&sum); err != nil || sum == replaced {
			return err == nil, err
		}
	}
	return false, nil
}
