package migrations_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/golden"
	"example.com/matchday/internal/testkit/sqltest"
)

// dumpNoise differs between builds of pg_dump, or between two calls.
var dumpNoise = regexp.MustCompile(
	`(?m)^(--( Name: .*| Data for .*| Dumped .*| PostgreSQL database dump.*)?|SET transaction_timeout.*)\n+`)

func dumpSchema(db *sqltest.DB) string {
	return dumpNoise.ReplaceAllString(
		db.Dump("--schema-only", "--no-owner", "--schema", "matchday", "--schema", "matchday_private"), "")
}

func TestTheCommittedSchemaIsCurrent(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	if version := db.Int(`SELECT current_setting('server_version_num')::integer / 10000`); version != 15 {
		t.Skipf("the dump is of Postgres 15, and Postgres %d words its views differently", version)
	}
	golden.Compare(t, "testdata/schema.sql", dumpSchema(db))
}

func TestEveryPublicObjectHasAComment(t *testing.T) {
	t.Parallel()
	objects := sqltest.New(t).Rows(`
		SELECT relname, obj_description(oid, 'pg_class') IS NOT NULL FROM pg_class
		  WHERE relnamespace = 'matchday'::regnamespace AND relkind <> 'i'
		UNION ALL SELECT proname, obj_description(oid, 'pg_proc') IS NOT NULL FROM pg_proc
		  WHERE pronamespace = 'matchday'::regnamespace`)
	require.NotEmpty(t, objects)
	for _, object := range objects {
		require.Regexp(t, ` t$`, object)
	}
}

func TestDefinersPinTheirSearchPath(t *testing.T) {
	t.Parallel()
	require.Equal(t, "t", sqltest.New(t).Text(`
		SELECT DISTINCT coalesce('search_path=pg_catalog, pg_temp' = ANY (proconfig), false) FROM pg_proc
		WHERE prosecdef AND pronamespace::regnamespace::text LIKE 'matchday%'`))
}
