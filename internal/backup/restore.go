package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Load runs the SQL script that pg_restore has written, in a transaction that the caller commits. It leaves out objects
// that this login may not create, that already exist, or that depend on an object that was left out, and returns them
// as omissions. Matchday's own tables are never left out: an error in one fails the restore.
func Load(ctx context.Context, tx pgx.Tx, text io.Reader) (omitted []Omission, err error) {
	s, leftOut := newScript(text), map[entry]bool{}
	for s.next != nil {
		current := *s.next
		// Skip the data of a table or sequence that was left out, so that one that already existed is not changed.
		isSkipped := current.kind == "TABLE DATA" && leftOut[entry{current.name, "TABLE", current.schema}] ||
			current.kind == "SEQUENCE SET" && leftOut[entry{current.name, "SEQUENCE", current.schema}]
		err := s.run(ctx, tx, current, isSkipped)
		refusal, isRefusal := errors.AsType[*pgconn.PgError](err)
		switch {
		case err == nil:
		case isRefusal && current.kind == "COMMENT" && mayLeaveOut(current, refusal): // too minor to report
		case isRefusal && mayLeaveOut(current, refusal):
			leftOut[current], omitted = true, append(omitted, Omission{current.String(), refusal.Message})
		default:
			return nil, fmt.Errorf("%s: %w", current, err)
		}
	}
	return omitted, nil
}

// run applies one entry in a savepoint, so that it takes effect completely or not at all. It reads to the end of the
// entry even if the entry is skipped or fails, so that the script can continue with the next one.
func (s *script) run(ctx context.Context, tx pgx.Tx, current entry, isSkipped bool) error {
	return pgx.BeginFunc(ctx, tx, func(savepoint pgx.Tx) (failure error) {
		for conn := savepoint.Conn().PgConn(); ; {
			sql, hasRows, err := s.statements(current)
			if err != nil {
				return err
			}
			isWanted := failure == nil && !isSkipped
			if !hasRows {
				if isWanted {
					_, failure = conn.Exec(ctx, sql).ReadAll()
				}
				return failure
			}
			rows := &copyRows{lines: s.lines}
			if isWanted {
				_, failure = conn.CopyFrom(ctx, rows, sql)
			}
			if _, err := io.Copy(io.Discard, rows); err != nil {
				return cmp.Or(failure, err)
			}
		}
	})
}

// mayLeaveOut reports whether the restore may continue without an entry that the server refused.
func mayLeaveOut(e entry, refusal *pgconn.PgError) bool {
	// A migration recreates Matchday's functions, views and triggers, so only the objects that store or constrain its
	// data are essential.
	storesData := slices.Contains([]string{
		"TABLE", "TABLE DATA", "SEQUENCE", "SEQUENCE SET", "TYPE", "DEFAULT", "INDEX", "CONSTRAINT", "CHECK CONSTRAINT",
		"FK CONSTRAINT",
	}, e.kind)
	// These SQLSTATEs blame the target server rather than the data: rights and names (42), a missing schema (3F), an
	// unsupported feature (0A), the server's settings or state (55), and a missing file (58P01).
	isAboutTheServer := slices.Contains([]string{"42", "3F", "0A", "55"}, refusal.Code[:2]) || refusal.Code == "58P01"
	return e.kind != "" && isAboutTheServer && (!isMatchdaySchema(e.schema) || !storesData)
}

func (e entry) String() string {
	if e.schema == "-" || e.schema == "" {
		return cmp.Or(strings.TrimSpace(strings.ToLower(e.kind)+" "+e.name), "the settings")
	}
	return strings.ToLower(e.kind) + " " + e.schema + "." + e.name
}
