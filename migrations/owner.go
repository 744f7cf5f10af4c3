package migrations

import (
	"context"
	"fmt"
	"regexp"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/connect"
)

// An owner is the role that has Matchday's schemas. Our functions run with their owner's rights, so every object
// must have this same one, whoever migrates.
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

// takeOver readies a connection for migrating. A database's own timeouts are meant for queries, and would stop an
// upgrade half way each time.
func (o owner) takeOver(ctx context.Context, conn *pgx.Conn) error {
	if err := connect.LiftTimeouts(ctx, conn); err != nil {
		return err
	}
	_, err := conn.Exec(ctx, `SELECT set_config('role', $1, false)`, o)
	return err
}

// strays lists our objects that belong to somebody else, each as ALTER names it. An office may have objects of its own
// in the schema matchday, so there ours are known by the names in $1 and the signatures in $2.
const strays = `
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

var (
	publicName      = regexp.MustCompile(`(?:matchday\.|\n +\(')(\w+)`) // or a line of input_tables
	publicSignature = regexp.MustCompile(`\('(\w+\(.*\))',`)
)

func firstGroups(pattern *regexp.Regexp, topics ...string) (groups []string) {
	for _, topic := range topics {
		for _, match := range pattern.FindAllStringSubmatch(routineFile(topic+".sql"), -1) {
			groups = append(groups, match[1])
		}
	}
	return groups
}

// reclaim gives the owner whatever an earlier release, run by somebody else, made in that user's own name.
func (o owner) reclaim(ctx context.Context, conn *pgx.Conn) error {
	type stray struct {
		Object, Owner string
		MayMove       bool
	}
	return patiently(ctx, conn, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, strays, firstGroups(publicName, topics...), firstGroups(publicSignature, grants), o)
		found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[stray])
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
