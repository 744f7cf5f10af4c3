package migrations

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Errors for a database whose schema is not the one that this build knows.
var (
	ErrTooOld = errors.New("the database's schema is missing or out of date")
	ErrTooNew = errors.New("the database's schema is newer than this build of Matchday")
)

// Check returns nil if the database has exactly the tables and routines that this build knows.
// A release that needs a newer River schema adds a migration file, so one number covers both.
func Check(ctx context.Context, pool *pgxpool.Pool) error {
	version, err := appliedVersion(ctx, pool)
	if err != nil {
		return err
	}
	routines, granted, err := appliedRevision(ctx, pool)
	const upgrade, migrate = "upgrade the matchday binary", "run `matchday migrate` as the database's owner"
	switch built := builtRevision(); {
	case version > latest():
		return fmt.Errorf("%w: it is at version %d, and this build knows %d; %s", ErrTooNew, version, latest(), upgrade)
	case err != nil:
		return err
	case routines.number > built.number:
		return fmt.Errorf("%w: its functions and views are at revision %d, and this build knows %d; %s",
			ErrTooNew, routines.number, built.number, upgrade)
	case version < latest():
		return fmt.Errorf("%w: it is at version %d of %d; %s", ErrTooOld, version, latest(), migrate)
	case !granted:
		return fmt.Errorf("%w: it has lost its grants, as in a restore; %s", ErrTooOld, migrate)
	case routines != built:
		return fmt.Errorf("%w: its functions and views are not those of this build's revision %d; %s",
			ErrTooOld, built.number, migrate)
	}
	return nil
}

func appliedVersion(ctx context.Context, pool *pgxpool.Pool) (version int, err error) {
	err = pool.QueryRow(ctx, `SELECT coalesce(max(version), 0) FROM matchday_private.applied_migrations`).Scan(&version)
	if hasCode(err, pgerrcode.UndefinedTable) {
		return 0, nil
	}
	return version, err
}

// appliedRevision returns the revision of the database's routines, and whether the grants are in place. A restore
// without grants shows in PUBLIC being able to execute require_grants.
func appliedRevision(ctx context.Context, pool *pgxpool.Pool) (applied revision, granted bool, err error) {
	err = pool.QueryRow(ctx, `
		SELECT revision, checksum,
		       has_function_privilege(
		           'public', to_regprocedure('matchday_private.require_grants()'), 'EXECUTE') IS NOT TRUE
		FROM matchday_private.applied_routines`).Scan(&applied.number, &applied.checksum, &granted)
	if hasCode(err, pgerrcode.UndefinedTable) || errors.Is(err, pgx.ErrNoRows) {
		return revision{}, true, nil
	}
	return applied, granted, err
}

func hasCode(err error, codes ...string) bool {
	failure, fromServer := errors.AsType[*pgconn.PgError](err)
	return fromServer && slices.Contains(codes, failure.Code)
}
