// Package backup lets a database owner who is not a superuser back up and restore. On a managed server some objects
// belong to a superuser, and pg_dump and pg_restore fail on them. This package leaves such objects out and reports
// them.
package backup

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// An Omission is something that a backup or a restore left out, and why.
type Omission struct{ Object, Reason string }

func isMatchdaySchema(schema string) bool {
	return schema == "matchday" || schema == "matchday_private" || schema == "matchday_river"
}

// Unreadable returns the arguments that make pg_dump skip the objects that this login cannot read, and an omission for
// each. It fails if one of those objects is Matchday's own.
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
		arg, schema, object  string
		belongsToSchemaOwner bool
	)
	_, err = pgx.ForEachRow(rows, []any{&arg, &schema, &object, &belongsToSchemaOwner}, func() error {
		// The schema matchday may also contain an office's own tables, which have another owner and may be left out.
		if isMatchdaySchema(schema) && (belongsToSchemaOwner || schema != "matchday") {
			return fmt.Errorf("this login cannot read %s; back up as the database's owner", object)
		}
		args, omitted = append(args, arg), append(omitted, Omission{object, "this login cannot read it"})
		return nil
	})
	return args, omitted, err
}
