package sqltest_test

import (
	"context"
	"os"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

func TestAnExpiryThatIsRecordedAsATestEndsDoesNotReachTheNextTest(t *testing.T) {
	var housekeeping sync.WaitGroup
	t.Run("the test that lets an offer expire", func(t *testing.T) {
		s := sqltest.NewSeason(t, "a: X; X: a")
		s.Offer("lottery")

		// This connection plays a worker that has locked an expired offer, and records it after the test has ended.
		worker, err := pgx.Connect(t.Context(), s.URL)
		require.NoError(t, err)
		_, err = worker.Exec(t.Context(), `BEGIN; UPDATE matchday_private.offers SET respond_by = '2001-01-01Z'`)
		require.NoError(t, err)
		housekeeping.Go(func() {
			defer worker.Close(context.Background())
			// This fails if the database is dropped instead of reused, which leaves no rows either.
			_, _ = worker.Exec(context.Background(), `SELECT pg_sleep(0.5), matchday_private.record_expiries(); COMMIT`)
		})
	})
	housekeeping.Wait()
	require.Empty(t, sqltest.WithWorker(t).Rows(`SELECT applicant FROM matchday_private.applicant_states`))
}
