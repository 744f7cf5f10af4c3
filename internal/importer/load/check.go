package load

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Findings are the rows of check_round that have one problem.
type Findings struct {
	Severity, Problem string
	Count             int
	Examples          []string
}

// A Querier is a transaction or a connection pool.
type Querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

// Check returns a round's warnings. If the round has errors, it returns a [Refusal] that lists them.
func Check(ctx context.Context, db Querier, round string) ([]Findings, error) {
	rows, _ := db.Query(ctx, `
		SELECT severity, problem, count(*), (array_agg(message ORDER BY ordinality))[:3]
		FROM matchday.check_round($1) WITH ORDINALITY GROUP BY 1, 2 ORDER BY 1, 2`, round)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Findings])
	if err != nil {
		return nil, err
	}
	var refusals []string
	for _, findings := range found {
		if findings.Severity == "error" {
			refusals = append(refusals, findings.String())
		}
	}
	if len(refusals) > 0 {
		return nil, Refusal{fmt.Errorf("round %q cannot be matched:\n%s", round, strings.Join(refusals, "\n"))}
	}
	return found, nil
}

func (f Findings) String() string {
	text := fmt.Sprintf("  %s %s (%d):\n    %s", f.Severity, f.Problem, f.Count, strings.Join(f.Examples, "\n    "))
	if f.Count > len(f.Examples) {
		text += fmt.Sprintf("\n    and %d more", f.Count-len(f.Examples))
	}
	return text
}
