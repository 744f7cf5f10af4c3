package migrations

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// The ways in which a database can disagree with this build.
var (
	ErrTooOld = errors.New("the database's schema is missing or out of date")
	ErrTooNew = errors.New("the database's schema is newer than this build of Matchday")
)

// Check returns nil if the database has exactly the schema that this build knows.
// A release that needs a newer River schema adds a migration file, so one number covers both.
func Check(ctx context.Context, pool *pgxpool.Pool) error {
	applied, err := appliedVersion(ctx, pool)
	switch {
	case err != nil:
		return err
	case applied < latest():
		return fmt.Errorf("%w: it is at version %d of %d; run `matchday migrate` as the database's owner", ErrTooOld, applied, latest())
	case applied > latest():
		return fmt.Errorf("%w: it is at version %d, and this build knows %d; upgrade the matchday binary", ErrTooNew, applied, latest())
	}
	return nil
}

func appliedVersion(ctx context.Context, pool *pgxpool.Pool) (int, error) {
	var version int
	err := pool.QueryRow(ctx, `SELECT coalesce(max(version), 0) FROM matchday_private.applied_migrations`).Scan(&version)
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok && failure.Code == pgerrcode.UndefinedTable {
		return 0, nil
	}
	return version, err
}
