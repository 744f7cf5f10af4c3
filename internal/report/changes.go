package report

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/pages"
)

// changes lists the applicants whose place differs from the run with the id Since.
type changes struct {
	excerpt[change]
	Since int64
	// Description says which run that is, such as "the previous run".
	Description string
	Kinds       []pages.Tally
}

type change struct{ Applicant, From, To, Kind string }

// ChangesSQL lists the changes from run $1 to run $2: the applicant, their two programs and the kind of change.
// Applicants who are worse off come first, so that a shortened list still has them.
const ChangesSQL = `
	SELECT applicant, coalesce(program_a, '') AS before, coalesce(program_b, '') AS after, kind
	FROM matchday.compare($1, $2) c, coalesce(CASE WHEN change = 'lost' THEN (
	    SELECT CASE WHEN withdrawn THEN 'withdrew' WHEN program_a = ANY (given_up) THEN 'declined' END
	    FROM matchday.run_holds h WHERE (h.run_id, h.applicant) = ($2, c.applicant)) END, change) AS kind
	ORDER BY array_position(
	    '{lost, moved_down, removed, moved_sideways, moved_up, gained, added, declined, withdrew}'::text[], kind
	), applicant COLLATE "C"`

// readChanges compares the run with the run that was official before it or, if it was never published, with the run
// that is official. Failing that it takes the previous successful run. It leaves Changes nil if there is none.
func (p *page) readChanges(ctx context.Context) error {
	c := &changes{}
	err := p.pool.QueryRow(ctx, `
		SELECT run_id, description FROM (
		    SELECT run_id, CASE WHEN is_current THEN 'the published run' ELSE 'the run published before' END,
		           1, published_at
		    FROM matchday.publications
		    WHERE round = $2 AND run_id <> $1 AND recalled_at IS NULL AND published_at < coalesce(
		        (SELECT max(published_at) FROM matchday.publications WHERE run_id = $1), 'infinity')
		    UNION ALL
		    SELECT run_id, 'the previous run', 2, submitted_at FROM matchday.runs
		    WHERE round = $2 AND run_id < $1 AND state = 'succeeded'
		) AS candidate (run_id, description, preference, at)
		ORDER BY preference, at DESC LIMIT 1`, p.RunID, p.Round).Scan(&c.Since, &c.Description)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	} else if err != nil {
		return err
	}
	rows, _ := p.pool.Query(ctx, ChangesSQL, c.Since, p.RunID)
	var row change
	_, err = pgx.ForEachRow(rows, []any{&row.Applicant, &row.From, &row.To, &row.Kind}, func() error {
		if len(c.Kinds) == 0 || c.Kinds[len(c.Kinds)-1].Label != row.Kind {
			c.Kinds = append(c.Kinds, pages.Tally{Label: row.Kind})
		}
		c.Kinds[len(c.Kinds)-1].Count++
		if c.Total++; c.Total <= rowsShown {
			c.Rows = append(c.Rows, row)
		}
		return nil
	})
	p.Changes = c
	return err
}
