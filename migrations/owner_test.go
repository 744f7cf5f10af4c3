package migrations_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

const owners = `SELECT DISTINCT pg_get_userbyid(owner) FROM (
	SELECT relnamespace, relowner FROM pg_class UNION ALL SELECT pronamespace, proowner FROM pg_proc
	UNION ALL SELECT typnamespace, typowner FROM pg_type) AS object (schema, owner)
	WHERE schema::regnamespace::text LIKE 'matchday%' ORDER BY 1`

func requireWorking(t *testing.T, owner *sqltest.DB) {
	require.Equal(t, owner.Text(`SELECT current_user`), owner.Text(owners))
	owner.Work(jobs.Config{})
	owner.Exec(`INSERT INTO matchday.programs VALUES ('spring', 'New', 1)`)
	owner.Run("'spring'")
	require.NoError(t, migrations.Up(t.Context(), owner.Pool))
}

func TestASuperuserUpgradesAsTheOwner(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	admin := sqltest.Empty(t)
	owner := ownedDatabase(admin, "")
	owner.LoadRelease(6)
	require.ErrorContains(t, migrations.Up(t.Context(), admin.Login("").Pool), "or as a superuser")
	require.NoError(t, migrations.Up(t.Context(), admin.Pool))
	requireWorking(t, owner)
}

func TestASuperuserGivesBackWhatAnEarlierUpgradeTook(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	admin := sqltest.Empty(t)
	owner := ownedDatabase(admin, "")
	admin.LoadRelease(10)
	// At worst, nothing but the schemas is still the owner's.
	for _, schema := range []string{"matchday", "matchday_private"} {
		admin.Exec("ALTER SCHEMA " + schema + " OWNER TO " + owner.Text(`SELECT current_user`))
	}
	admin.Exec(`CREATE TABLE matchday.notes ();
		CREATE FUNCTION matchday.explain(text) RETURNS integer SECURITY DEFINER RETURN 1`)
	require.ErrorContains(t, migrations.Up(t.Context(), owner.Pool), "have a superuser run `matchday migrate` once")

	require.NoError(t, migrations.Up(t.Context(), admin.Pool))
	require.Equal(t, "t t", admin.Text(`SELECT relowner = session_user::regrole, proowner = session_user::regrole
		FROM pg_class c, pg_proc p
		WHERE (c.oid, p.oid) = ('matchday.notes'::regclass, 'matchday.explain(text)'::regprocedure)`),
		"the office's own objects keep their owner")
	admin.Exec(`DROP TABLE matchday.notes; DROP FUNCTION matchday.explain(text)`)
	requireWorking(t, owner)
}
