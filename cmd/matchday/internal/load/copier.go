package load

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/cmd/matchday/internal/files/plan"
	"example.com/matchday/cmd/matchday/internal/files/read"
)

// columns are those after round, in the order of a [read.Sink].
var columns = map[plan.Name]string{
	plan.Programs:             "program, capacity",
	plan.Applicants:           "applicant, lottery_number",
	plan.ApplicantPreferences: "applicant, program, rank",
	plan.ProgramPreferences:   "program, applicant, rank",
	plan.GuaranteedSeats:      "applicant, program",
	plan.Reserves:             "program, category, seats, exclusive, on_top, position",
	plan.ApplicantCategories:  "applicant, category, program",
	read.Details:              "applicant, detail, value, position",
	read.Units:                "program, measure, unit, higher_is_better, unranked_at",
}

// A copier sends one batch of rows by COPY while the next is being read.
type copier struct {
	round   string
	current batch
	batches chan batch
	done    chan error
}

type batch struct {
	table plan.Name
	rows  []byte
}

var copyEscapes = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)

func startCopier(ctx context.Context, tx pgx.Tx, round string) *copier {
	c := &copier{round: copyEscapes.Replace(round), batches: make(chan batch, 1), done: make(chan error)}
	go func() {
		var err error
		for batch := range c.batches {
			if err == nil {
				_, err = tx.Conn().PgConn().CopyFrom(ctx, bytes.NewReader(batch.rows),
					fmt.Sprintf("COPY matchday.%s (round, %s) FROM STDIN (NULL '')", batch.table, columns[batch.table]))
			}
		}
		c.done <- err
	}()
	return c
}

func (c *copier) add(table plan.Name, fields ...string) {
	const batchBytes = 2 << 20
	if table != c.current.table || len(c.current.rows) >= batchBytes {
		c.flush()
		c.current.table = table
	}
	rows := append(c.current.rows, c.round...)
	for _, field := range fields {
		rows = append(append(rows, '\t'), copyEscapes.Replace(field)...)
	}
	c.current.rows = append(rows, '\n')
}

func (c *copier) flush() {
	if len(c.current.rows) > 0 {
		c.batches <- c.current
	}
	c.current = batch{}
}

// finish gives the transaction back to the caller.
func (c *copier) finish() error {
	c.flush()
	close(c.batches)
	return <-c.done
}
