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

// Load runs a script of pg_restore in a transaction, which the caller commits. It leaves out what this login may not
// create, what exists already, and what is built on something that was left out. Matchday's tables are never left out.
func Load(ctx context.Context, tx pgx.Tx, text io.Reader) (omitted []Omission, err error) {
	s, absent := newScript(text), map[entry]bool{}
	for s.next != nil {
		current := *s.next
		// Rows do not go into a table that was there before.
		isSkipped := current.kind == "TABLE DATA" && absent[entry{current.name, "TABLE", current.schema}] ||
			current.kind == "SEQUENCE SET" && absent[entry{current.name, "SEQUENCE", current.schema}]
		err := s.run(ctx, tx, current, isSkipped)
		refusal, isRefusal := errors.AsType[*pgconn.PgError](err)
		switch {
		case err == nil:
		case isRefusal && current.kind == "COMMENT" && mayLeaveOut(current, refusal): // not worth a line
		case isRefusal && mayLeaveOut(current, refusal):
			absent[current], omitted = true, append(omitted, Omission{current.String(), refusal.Message})
		default:
			return nil, fmt.Errorf("%s: %w", current, err)
		}
	}
	return omitted, nil
}

// run reads the whole of an entry, even after an error, and applies all of it or none.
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

func mayLeaveOut(e entry, refusal *pgconn.PgError) bool {
	// Migrating puts our functions, views and triggers back, so only what holds data is essential.
	holdsData := slices.Contains([]string{
		"TABLE", "TABLE DATA", "SEQUENCE", "SEQUENCE SET", "TYPE", "DEFAULT", "INDEX", "CONSTRAINT", "CHECK CONSTRAINT",
		"FK CONSTRAINT",
	}, e.kind)
	// These classes are for rights and names, missing schemas, missing features, missing files and server settings.
	isAboutTheServer := slices.Contains([]string{"42", "3F", "0A", "55"}, refusal.Code[:2]) || refusal.Code == "58P01"
	return e.kind != "" && isAboutTheServer && (!isOurs(e.schema) || !holdsData)
}

func (e entry) String() string {
	if e.schema == "-" || e.schema == "" {
		return cmp.Or(strings.TrimSpace(strings.ToLower(e.kind)+" "+e.name), "the settings")
	}
	return strings.ToLower(e.kind) + " " + e.schema + "." + e.name
}
