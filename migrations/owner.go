package migrations

import (
	"context"
	"fmt"
	"regexp"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/connect"
)

// An owner is the role that owns Matchday's schemas. Our functions run with their owner's rights, so every object
// must belong to this role, no matter which user migrates.
type owner string

func findOwner(ctx context.Context, conn *pgx.Conn) (owner, error) {
	var (
		name   owner
		user   string
		mayAct bool
	)
	err := conn.QueryRow(ctx, `
		SELECT pg_get_userbyid(nspowner), current_user, pg_has_role(nspowner,
		       CASE WHEN current_setting('server_version_num')::integer < 160000 THEN 'MEMBER' ELSE 'SET' END)
		FROM pg_namespace WHERE nspname = 'matchday_private'`).Scan(&name, &user, &mayAct)
	if err == nil && !mayAct {
		err = fmt.Errorf("the schemas belong to %q, for whom %q may not act; "+
			"run this as the database's owner %[1]q, or as a superuser", name, user)
	}
	return name, err
}

// actAs makes a connection act as the owner, and lifts its timeouts. A database's timeouts are meant for queries, and
// would stop an upgrade halfway each time.
func (o owner) actAs(ctx context.Context, conn *pgx.Conn) error {
	if err := connect.LiftTimeouts(ctx, conn); err != nil {
		return err
	}
	_, err := conn.Exec(ctx, `SELECT set_config('role', $1, false)`, o)
	return err
}

// misownedObjects lists our objects that do not belong to the role $3, each as ALTER names it. An office may have its
// own objects in the schema matchday, so there ours are recognized by the names in $1 and the signatures in $2.
// Objects with an oid below 16384 are built into Postgres.
const misownedObjects = `
	SELECT object, pg_get_userbyid(owner), pg_has_role(owner, 'USAGE') FROM (
	    SELECT 'SCHEMA ' || nspname, oid, nspowner, true FROM pg_namespace
	    UNION ALL
	    SELECT 'TABLE ' || oid::regclass, relnamespace, relowner,
	           relname = ANY ($1::text[]) OR relname IN (SELECT 'run_' || unnest($1))
	    FROM pg_class c WHERE relkind IN ('r', 'v') OR relkind = 'S' AND NOT EXISTS (
	        SELECT FROM pg_depend WHERE (classid, objid) = (c.tableoid, c.oid) AND deptype IN ('a', 'i'))
	    UNION ALL
	    SELECT 'FUNCTION ' || oid::regprocedure, pronamespace, proowner,
	           oid IN (SELECT to_regprocedure('matchday.' || signature) FROM unnest($2::text[]) AS signature)
	    FROM pg_proc WHERE oid >= 16384
	    UNION ALL
	    SELECT 'TYPE ' || oid::regtype, typnamespace, typowner, false FROM pg_type
	    WHERE typtype = 'e' OR typrelid IN (SELECT oid FROM pg_class WHERE relkind = 'c')
	) AS objects (object, schema, owner, is_ours) JOIN pg_namespace n ON n.oid = schema
	WHERE (nspname IN ('matchday_private', 'matchday_river') OR nspname = 'matchday' AND is_ours)
	  AND pg_get_userbyid(owner) <> $3 ORDER BY 1`

// These find the names of our public objects in the routine files, and the functions' signatures in grants.sql.
var (
	publicName      = regexp.MustCompile(`(?:matchday\.|\n +\(')(\w+)`) // or a line of input_tables
	publicSignature = regexp.MustCompile(`\('(\w+\(.*\))',`)
)

// firstGroups returns the first capture group of every match in these routine files.
func firstGroups(pattern *regexp.Regexp, topics ...string) (groups []string) {
	for _, topic := range topics {
		for _, match := range pattern.FindAllStringSubmatch(routineFile(topic+".sql"), -1) {
			groups = append(groups, match[1])
		}
	}
	return groups
}

// reclaim gives the owner any of our objects that belong to another role. Earlier releases left such objects when a
// user other than the owner ran an upgrade.
func (o owner) reclaim(ctx context.Context, conn *pgx.Conn) error {
	type misowned struct {
		Object, Owner string
		MayMove       bool
	}
	return retryOnLocks(ctx, conn, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, misownedObjects,
			firstGroups(publicName, topics...), firstGroups(publicSignature, grants), o)
		found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[misowned])
		if err != nil {
			return err
		}
		for _, s := range found {
			if !s.MayMove {
				return fmt.Errorf("%w: %s belongs to %q and not to %q, as after an upgrade by another user; "+
					"have a superuser run `matchday migrate` once, which gives it back",
					ErrTooOld, s.Object, s.Owner, o)
			}
			if _, err := tx.Exec(ctx, "ALTER "+s.Object+" OWNER TO "+pgx.Identifier{string(o)}.Sanitize()); err != nil {
				return fmt.Errorf("giving %s back to %q: %w", s.Object, o, err)
			}
		}
		return nil
	})
}
