package jobs_test

import (
	"context"
	"testing"
	"time"

	"github.com/moby/moby/client"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/modules/postgres"
	"github.com/testcontainers/testcontainers-go/network"
	"github.com/testcontainers/testcontainers-go/wait"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/migrations"
	"example.com/matchday/store/testdb"
)

// A cluster is a Postgres server and workers, each in its own container on a private Docker network.
type cluster struct {
	t       *testing.T
	image   string
	network *testcontainers.DockerNetwork
	server  *postgres.PostgresContainer
}

func newCluster(t *testing.T) (*cluster, *sqltest.DB) {
	c := &cluster{t: t, image: testdb.Image(t)}
	var err error
	c.network, err = network.New(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, c.network.Remove(context.Background())) })
	c.server = testdb.Container(t, testcontainers.WithCmdArgs("-c", "fsync=on"),
		network.WithNetwork([]string{"database"}, c.network))
	db := c.connect()
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	return c, shortenLease(withRounds(db))
}

// connect must be called again after a restart, which changes the published port.
func (c *cluster) connect() *sqltest.DB {
	url, err := c.server.ConnectionString(c.t.Context(), "sslmode=disable")
	require.NoError(c.t, err)
	return sqltest.Open(c.t, url)
}

func (c *cluster) startWorker() testcontainers.Container {
	worker, err := testcontainers.Run(c.t.Context(), c.image, network.WithNetwork(nil, c.network),
		testcontainers.WithFiles(testcontainers.ContainerFile{
			HostFilePath: sqltest.LinuxBinary(c.t), ContainerFilePath: "/matchday", FileMode: 0o755,
		}),
		testcontainers.WithEntrypoint("/matchday"),
		testcontainers.WithCmd("worker", "--database-url", "postgres://postgres:postgres@database"),
		testcontainers.WithWaitStrategy(wait.ForLog("worker started")))
	testcontainers.CleanupContainer(c.t, worker, testcontainers.StopTimeout(0))
	require.NoError(c.t, err)
	return worker
}

func (c *cluster) awaitLog(worker testcontainers.Container, text string) {
	require.NoError(c.t, wait.ForLog(text).WithStartupTimeout(90*time.Second).WaitUntilReady(c.t.Context(), worker))
}

// cutOff disconnects a container from the network, as if its cable were pulled: its connections are not closed, but
// stop carrying data.
func (c *cluster) cutOff(host testcontainers.Container) (reconnect func()) {
	docker, err := testcontainers.NewDockerClientWithOpts(c.t.Context())
	require.NoError(c.t, err)
	c.t.Cleanup(func() { docker.Close() })
	_, err = docker.NetworkDisconnect(c.t.Context(), c.network.ID,
		client.NetworkDisconnectOptions{Container: host.GetContainerID()})
	require.NoError(c.t, err)
	return func() {
		_, err := docker.NetworkConnect(c.t.Context(), c.network.ID,
			client.NetworkConnectOptions{Container: host.GetContainerID()})
		require.NoError(c.t, err)
	}
}

func TestAWorkerCutOffDuringItsSaveChangesNothingWhenItReconnects(t *testing.T) {
	t.Parallel()
	c, db := newCluster(t)
	release := takeLock(t, db, `SELECT matchday_private.lock_attempt(1)`)
	isolated := c.startWorker()
	run := db.Submit("'r'")
	db.AwaitLockWait()
	other := c.startWorker()
	reconnect := c.cutOff(isolated)
	release()

	const stored = `SELECT * FROM matchday_private.runs WHERE run_id = $1`
	before := db.Text(stored, db.Succeeds(run))
	reconnect()
	c.awaitLog(isolated, "run dropped")
	require.NoError(t, other.Stop(t.Context(), nil))
	requireUndisturbed(t, db, run) // this submits another run, which only the reconnected worker can take
	require.Equal(t, before, db.Text(stored, run))
}

func TestEverySubmittedRunSurvivesARestartOrCrashOfPostgres(t *testing.T) {
	t.Parallel()
	for name, grace := range map[string]time.Duration{"restart": time.Minute, "crash": 0} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, db := newCluster(t)
			takeLock(t, db, `LOCK matchday_private.results IN SHARE MODE`)
			worker := c.startWorker()
			db.Exec(`SELECT matchday.submit('r', 'lottery') FROM generate_series(1, 10)`)
			db.AwaitLockWait()
			require.NoError(t, c.server.Stop(t.Context(), &grace))
			c.awaitLog(worker, "lost the database")
			require.NoError(t, c.server.Start(t.Context()))

			db = c.connect()
			for run := 1; run <= 10; run++ {
				db.Succeeds(run)
			}
			require.Equal(t, "1 t", db.Text(`
				SELECT count(DISTINCT result_hash), sum(applicants) = (SELECT count(*) FROM matchday_private.results)
				FROM matchday.runs`))
		})
	}
}
