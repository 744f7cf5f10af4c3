package migrations_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/migrations"
	"example.com/matchday/store/embedded"
)

func TestALoginNamedMatchdayMakesItsTablesInPublic(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	server, err := embedded.Start(t.Context(), t.TempDir())
	require.NoError(t, err)
	t.Cleanup(server.Close)
	old := sqltest.Open(t, server.URL())
	old.Exec(`CREATE ROLE matchday_reader; CREATE ROLE matchday_auditor; CREATE ROLE matchday_officer;
		CREATE ROLE matchday_worker; CREATE ROLE matchday_portal`)
	old.LoadRelease(10)
	old.Exec(`CREATE TABLE earlier_letters ()`)
	require.NoError(t, migrations.Up(t.Context(), old.Pool))

	db := sqltest.Open(t, server.URL())
	db.Exec(`CREATE TABLE letters (); SELECT FROM runs, verify(run_id) WHERE state = 'succeeded';
		TABLE earlier_letters`)
	require.Equal(t, "matchday earlier_letters, public letters",
		db.Text(`SELECT schemaname, tablename FROM pg_tables WHERE tablename ~ 'letters' ORDER BY 2`))

	db.Exec(`ALTER ROLE matchday IN DATABASE postgres SET search_path = office`)
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.Equal(t, "office", sqltest.Open(t, server.URL()).Text(`SHOW search_path`), "a chosen path stays")
}
