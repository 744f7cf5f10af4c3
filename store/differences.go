package store

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/algo"
)

// Differences compares a result with what the run has stored, value by value. It returns a sentence for each figure and
// each table that differs. It writes nothing.
func (in *Input) Differences(ctx context.Context, pool *pgxpool.Pool, result *algo.Result) ([]string, error) {
	figures, err := in.figuresOf(ctx, result)
	if err != nil {
		return nil, err
	}
	choiceSum, leastChoiceSum := in.choiceSums(result)
	rows, _ := pool.Query(ctx, `
		SELECT format('%s is stored as %s, and replays as %s', name, coalesce(stored::text, 'NULL'), replayed)
		FROM matchday.runs, LATERAL (VALUES
		    ('placed', placed, $2::numeric), ('pairs', pairs, $3), ('largest_tie', largest_tie, $4),
		    ('upper_bound', upper_bound, $5), ('lottery_placed', lottery_placed, $6),
		    ('guarantee', guarantee, trunc($7::numeric / $8, 12)),
		    ('choice_sum', choice_sum, $9::bigint), ('least_choice_sum', least_choice_sum, $10::bigint)
		) AS figure (name, stored, replayed)
		WHERE run_id = $1 AND stored IS DISTINCT FROM replayed`,
		in.runID, figures.placed, in.countPairs(result), result.LargestTie, figures.upperBound, figures.lotteryPlaced,
		figures.guarantee.Numerator, figures.guarantee.Denominator, choiceSum, leastChoiceSum)
	differences, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return nil, err
	}
	for _, table := range in.tables(result) {
		difference, err := table.firstDifference(ctx, pool, in.runID)
		if err != nil {
			return nil, err
		}
		if difference != "" {
			differences = append(differences, difference)
		}
	}
	return differences, nil
}

// firstDifference describes the first stored row that differs from the table's rows, or returns "" if none does.
func (t table) firstDifference(ctx context.Context, pool *pgxpool.Pool, runID int64) (string, error) {
	if t.rows == nil {
		t.rows = slices.Values([]row(nil))
	}
	next, stop := iter.Pull(t.rows)
	defer stop()
	stored, _ := pool.Query(ctx, fmt.Sprintf(`
		SELECT %s FROM matchday_private.%s
		WHERE attempt_id = (SELECT attempt_id FROM matchday_private.runs WHERE run_id = $1) ORDER BY %s`,
		strings.Join(t.columns, ", "), t.name, t.order), pgx.QueryResultFormats{pgx.BinaryFormatCode}, runID)
	defer stored.Close()
	for stored.Next() {
		values := stored.RawValues()
		replayed, more := next()
		if !more {
			return fmt.Sprintf("the stored %s have a row too many, for %s %q", t.name, t.columns[0], values[0]), nil
		}
		// A row's fields are laid out like an array's elements.
		fields := arrayReader(replayed)
		for column, value := range values {
			if !bytes.Equal(value, fields.next()) {
				return fmt.Sprintf("the stored %s first differ at %s %q, in the column %s",
					t.name, t.columns[0], values[0], t.columns[column]), nil
			}
		}
	}
	if replayed, more := next(); more && stored.Err() == nil {
		fields := arrayReader(replayed)
		return fmt.Sprintf("the stored %s lack %s %q", t.name, t.columns[0], fields.next()), nil
	}
	return "", stored.Err()
}
