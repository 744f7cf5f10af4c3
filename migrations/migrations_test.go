package migrations_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
	"example.com/matchday/store/testdb"
)

func TestEachMigrationBeforeTheRoutinesGoesDownToWhereItBegan(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	const lastWithAWayDown = 6
	db := sqltest.Empty(t)
	// Going down gives PUBLIC none of its default rights back.
	revocations := regexp.MustCompile(`(?m)^REVOKE .* FROM PUBLIC;\n+`)
	dump := func() string { return strings.TrimSpace(revocations.ReplaceAllString(dumpSchema(db), "")) }
	versions, schemas := []int{0, 1, 2, 3, 4, 5}, map[int]string{}
	for _, version := range versions {
		require.NoError(t, migrations.To(t.Context(), db.Pool, version))
		schemas[version] = dump()
	}
	require.NoError(t, migrations.To(t.Context(), db.Pool, lastWithAWayDown))
	db.Load("r", testround.Parse("a: X; X: a"))
	db.Exec(`SELECT matchday.submit('r'), matchday.schedule('r', '02:00')`)
	for _, version := range slices.Backward(versions) {
		require.NoError(t, migrations.To(t.Context(), db.Pool, version))
		require.Equal(t, schemas[version], dump(), "down to %d", version)
		require.ErrorIs(t, migrations.Check(t.Context(), db.Pool), migrations.ErrTooOld)
	}
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.ErrorContains(t, migrations.To(t.Context(), db.Pool, lastWithAWayDown), "restore a backup")
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.Equal(t, dumpSchema(sqltest.New(t)), dumpSchema(db))
}

func TestManyProcessesMigrateAtOnce(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	var group errgroup.Group
	for range size.Of(2, 8) {
		pool := sqltest.Open(t, db.URL).Pool
		group.Go(func() error { return migrations.Up(t.Context(), pool) })
	}
	require.NoError(t, group.Wait())
	require.NoError(t, migrations.Check(t.Context(), db.Pool))
}

func TestADirtyFlagIsResolvedEitherWay(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	for name, dirtyVersion := range map[string]int{"the file committed": 2, "the file rolled back": 3} {
		db := sqltest.Empty(t)
		require.NoError(t, migrations.To(t.Context(), db.Pool, 2))
		db.Exec(`UPDATE matchday_private.schema_migrations SET version = $1, dirty = true`, dirtyVersion)
		require.NoError(t, migrations.Up(t.Context(), db.Pool), name)
		require.Equal(t, migrations.Latest(), db.Int(`SELECT count(*) FROM matchday_private.applied_migrations`), name)
	}
}

func TestAFailedMigrationGoesOnOnceMended(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	db.Exec(`CREATE SCHEMA matchday`)
	require.EqualError(t, migrations.Up(t.Context(), db.Pool),
		`migrating: ERROR: schema "matchday" already exists (SQLSTATE 42P06)`)
	db.Exec(`DROP SCHEMA matchday`)
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Exec(`INSERT INTO matchday_private.applied_migrations VALUES ($1)`, migrations.Latest()+1)
	require.ErrorIs(t, migrations.Up(t.Context(), db.Pool), migrations.ErrTooNew)
	require.ErrorContains(t, jobs.Work(t.Context(), db.URL, jobs.Config{}), "upgrade the matchday binary")
}

// ownedDatabase connects as a new owner of the database who is no superuser, like a customer of a managed Postgres.
func ownedDatabase(admin *sqltest.DB, rights string) *sqltest.DB {
	owner := admin.Login(rights)
	admin.Exec(
		"ALTER DATABASE " + admin.Text(`SELECT current_database()`) + " OWNER TO " + owner.Text(`SELECT current_user`))
	return owner
}

func TestAnOwnerWhoIsNoSuperuserMigratesAndMatches(t *testing.T) {
	t.Parallel()
	admin := sqltest.Open(t, testdb.OwnServer(t))
	owner := ownedDatabase(admin, "NOCREATEROLE")
	err := migrations.Up(t.Context(), owner.Pool)
	require.ErrorContains(t, err, "may not create roles")
	admin.Exec(regexp.MustCompile(`CREATE ROLE matchday_reader .*;`).FindString(err.Error()))
	require.NoError(t, migrations.Up(t.Context(), owner.Pool))
	worker := admin.Login("")
	owner.Exec("GRANT matchday_worker TO " + worker.Text(`SELECT current_user`))
	worker.Work(jobs.Config{})
	owner.Load("r", testround.Parse("a: X; X: a"))
	owner.Exec(`SELECT matchday.publish($1)`, owner.Run("'r'"))
	require.Equal(t, 1, owner.Int(`SELECT matchday.delete_round('r')`))
}

func TestAnOwnerWhoMayCreateRolesCanGiveThem(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	owner := ownedDatabase(sqltest.Open(t, testdb.OwnServer(t)), "CREATEROLE")
	require.NoError(t, migrations.Up(t.Context(), owner.Pool))
	require.Empty(t, owner.Login("IN ROLE matchday_reader").Rows(`TABLE matchday.publications`))
}

func TestAnOwnerNeedNotCreateRolesThatExist(t *testing.T) {
	t.Parallel()
	require.NoError(t, migrations.Up(t.Context(), ownedDatabase(sqltest.Empty(t), "NOCREATEROLE").Pool))
}
