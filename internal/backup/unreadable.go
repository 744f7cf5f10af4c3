// Package backup has what pg_dump and pg_restore lack for an ordinary owner of a managed database,
// where some objects are a superuser's: it leaves those out, and says so.
package backup

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// An Omission is something that a backup or a restore left out, and why.
type Omission struct{ Object, Reason string }

func isOurs(schema string) bool {
	return schema == "matchday" || schema == "matchday_private" || schema == "matchday_river"
}

// Unreadable returns the arguments with which pg_dump passes over what this login cannot read.
// It fails if any of that is Matchday's own.
func Unreadable(ctx context.Context, pool *pgxpool.Pool) (args []string, omitted []Omission, err error) {
	// Quotes keep pg_dump from reading a name as a pattern.
	rows, _ := pool.Query(ctx, `
		WITH schemas AS (
		    SELECT oid, nspname, '"' || replace(nspname, '"', '""') || '"' AS pattern,
		           has_schema_privilege(oid, 'USAGE') AS is_open, nspowner
		    FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
		)
		SELECT '--exclude-schema=' || pattern, nspname, format('schema %I', nspname), true
		FROM schemas WHERE NOT is_open
		UNION ALL
		SELECT format('--exclude-table=%s."%s"', pattern, replace(relname, '"', '""')), nspname,
		       format('%s %I.%I', CASE relkind WHEN 'S' THEN 'sequence' ELSE 'table' END, nspname, relname),
		       relowner = nspowner
		FROM pg_class c JOIN schemas s ON s.oid = relnamespace
		WHERE is_open AND relkind IN ('r', 'p', 'S')
		  AND (NOT has_table_privilege(c.oid, 'SELECT') OR row_security_active(c.oid))
		UNION ALL
		SELECT '--no-blobs', '', 'large objects', false
		WHERE EXISTS (SELECT FROM pg_largeobject_metadata WHERE NOT pg_has_role(lomowner, 'USAGE'))
		ORDER BY 3`)
	var (
		arg, schema, object string
		isSchemaOwners      bool
	)
	_, err = pgx.ForEachRow(rows, []any{&arg, &schema, &object, &isSchemaOwners}, func() error {
		if isOurs(schema) && (isSchemaOwners || strings.Contains(schema, "_")) {
			return fmt.Errorf("this login cannot read %s; back up as the database's owner", object)
		}
		args, omitted = append(args, arg), append(omitted, Omission{object, "this login cannot read it"})
		return nil
	})
	return args, omitted, err
}
