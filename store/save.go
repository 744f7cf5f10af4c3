package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/algo"
	"example.com/matchday/internal/parallel"
)

// Save writes a result and its history and marks the run succeeded, all in tx.
// It fails if the attempt is no longer the run's current one.
func (in *Input) Save(ctx context.Context, tx pgx.Tx, attemptID int64, result *algo.Result) error {
	// The server keeps each COPY's rows for its trigger. More work_mem stops them from spilling to disk.
	if _, err := tx.Exec(ctx, `SET LOCAL work_mem = '64MB'`); err != nil {
		return err
	}
	var (
		tables, hashes = in.tables(result), newDigester()
		err            error
	)
	// The first COPY mostly waits for the server, which leaves a core free to sort the waiting lists.
	parallel.Do(
		func() { err = copyAll(ctx, tx, tables, attemptID, hashes) },
		func() { prepareAll(tables) },
	)
	if err != nil {
		return err
	}
	figures, err := in.figuresOf(ctx, result)
	if err != nil {
		return err
	}
	resultHash, historyHash := hashes.sums()
	choiceSum, leastChoiceSum := in.choiceSums(result)
	_, err = tx.Exec(ctx, `SELECT matchday_private.finish(
		$1, $2, $3, nullif($4::bigint, 0), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)`,
		attemptID, algo.Version, result.Proposals, result.Effort, result.LargestTie, in.countPairs(result),
		figures.guarantee.Numerator, figures.guarantee.Denominator, figures.upperBound, figures.lotteryPlaced,
		resultHash, historyHash, choiceSum, leastChoiceSum)
	return err
}

func prepareAll(tables []table) {
	for _, table := range tables {
		if table.prepare != nil {
			table.prepare()
		}
	}
}

func copyAll(ctx context.Context, tx pgx.Tx, tables []table, attemptID int64, hashes *digester) error {
	for _, table := range tables {
		if table.rows == nil {
			continue
		}
		if err := table.copyTo(ctx, tx, attemptID, hashes); err != nil {
			return fmt.Errorf("storing %s: %w", table.name, err)
		}
	}
	return nil
}

func (t table) copyTo(ctx context.Context, tx pgx.Tx, attemptID int64, hashes *digester) error {
	next, stop := iter.Pull(t.rows)
	defer stop()
	stream := &copyStream{
		next: func() (row, bool) {
			fields, more := next()
			if more && t.digest != nil {
				t.digest(hashes, arrayReader(fields))
			}
			return fields, more
		},
		prefix:  row(binary.BigEndian.AppendUint16(nil, uint16(1+len(t.columns)))).bigint(attemptID),
		pending: []byte(copyHeader),
	}
	sql := fmt.Sprintf("COPY matchday_private.%s (attempt_id, %s) FROM STDIN (FORMAT binary)",
		t.name, strings.Join(t.columns, ", "))
	_, err := tx.Conn().PgConn().CopyFrom(ctx, stream, sql)
	return err
}

// The data of a binary COPY begins and ends with these bytes.
const (
	copyHeader  = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00" // no flags, no extension
	copyTrailer = "\xff\xff"
)

// A copyStream encodes rows only as fast as the server reads them, so that they do not pile up in memory.
type copyStream struct {
	next    func() (row, bool)
	prefix  row // the start of every row: the number of fields, and the attempt's id
	pending []byte
	ended   bool
}

func (s *copyStream) Read(buffer []byte) (int, error) {
	for !s.ended && len(s.pending) < len(buffer) {
		if fields, more := s.next(); more {
			s.pending = append(append(s.pending, s.prefix...), fields...)
		} else {
			s.pending, s.ended = append(s.pending, copyTrailer...), true
		}
	}
	if len(s.pending) == 0 {
		return 0, io.EOF
	}
	copied := copy(buffer, s.pending)
	s.pending = s.pending[:copy(s.pending, s.pending[copied:])]
	return copied, nil
}
