package jobs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/algo"
	"example.com/matchday/store"
)

// ErrDiffers is returned by [Replay] when the stored run is not what the solver gives.
var ErrDiffers = errors.New("the replay differs from the stored run")

// Replay solves a succeeded run's frozen input again, and returns nil if the
// stored result and history agree. The role matchday_auditor may call it.
func Replay(ctx context.Context, pool *pgxpool.Pool, runID int64) error {
	var version string
	const versionOf = `SELECT solver_version FROM matchday_private.find_succeeded_run($1)`
	if err := pool.QueryRow(ctx, versionOf, runID).Scan(&version); err != nil {
		return err
	}
	input, err := store.Load(ctx, pool, runID)
	if err != nil {
		return err
	}
	if input.Options.Trace > 0 {
		input.Options.Trace = math.MaxInt32 // the limit may have been lowered since
	}
	result, err := algo.Solve(ctx, input.Round, input.Options)
	if err != nil {
		return err
	}
	differences, err := input.Differences(ctx, pool, result)
	if err != nil || len(differences) == 0 {
		return err
	}
	cause := fmt.Sprintf("Both are solver version %s, so the stored run has been altered; see matchday.verify(%d)",
		version, runID)
	if version != algo.Version {
		cause = fmt.Sprintf("The run was made by solver version %s, and this build has version %s; "+
			"replay it with a release that has solver version %[1]s", version, algo.Version)
	}
	return fmt.Errorf("%w: %s. %s", ErrDiffers, strings.Join(differences, "; "), cause)
}
