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

// ErrDiffers is returned by [Replay] when the stored run differs from what the solver computes.
var ErrDiffers = errors.New("the replay differs from the stored run")

// Replay solves the frozen input of a succeeded run again, and returns nil if the stored result and history equal the
// new ones. The rights of the role matchday_auditor are enough to call it.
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
		input.Options.Trace = math.MaxInt32 // the limit on traced events may have been lowered since the run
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
