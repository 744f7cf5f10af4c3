package load

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer/plan"
)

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

func startCopier(ctx context.Context, tx pgx.Tx, tables inputTables, round string) *copier {
	c := &copier{round: copyEscapes.Replace(round), batches: make(chan batch, 1), done: make(chan error)}
	go func() {
		var err error
		for batch := range c.batches {
			if err == nil {
				_, err = tx.Conn().PgConn().CopyFrom(ctx, bytes.NewReader(batch.rows), fmt.Sprintf(
					"COPY matchday.%s (round, %s) FROM STDIN (NULL '')", batch.table, tables.columnsOf(batch.table)))
			}
		}
		c.done <- err
	}()
	return c
}

func (c *copier) add(table plan.Name, fields ...string) {
	const batchBytes = 4 << 20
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

// flush sorts the batch, which puts its rows in the order of the table's key. The reader has time to spare, and sorted
// rows save the server half a second in loading and freezing a million pairs.
func (c *copier) flush() {
	if len(c.current.rows) > 0 {
		lines := slices.SortedFunc(bytes.Lines(c.current.rows), bytes.Compare)
		c.batches <- batch{c.current.table, bytes.Join(lines, nil)}
	}
	c.current = batch{}
}

// finish sends the last batch and waits for it. Until then nobody else may use the transaction.
func (c *copier) finish() error {
	c.flush()
	close(c.batches)
	return <-c.done
}
