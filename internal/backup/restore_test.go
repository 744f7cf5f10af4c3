package backup_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/backup"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

func entry(name, kind, schema, sql string) string {
	return "--\n-- Name: " + name + "; Type: " + kind + "; Schema: " + schema + "; Owner: -\n--\n" + sql + "\n"
}

func TestARestoreNeverLeavesOutMatchdaysTablesOrBadRows(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	// The script of pg_restore 17 begins with these two lines, and Postgres 15 accepts neither.
	start := "\\restrict abc\nSET transaction_timeout = 0;\n" + entry("t", "TABLE", "public", "CREATE TABLE t (n int);")
	for script, want := range map[string]string{
		entry("v", "VIEW", "matchday", "TABLE absent;"):                        "",
		entry("runs", "TABLE", "matchday_private", "TABLE absent;"):            "table matchday_private.runs: ERROR",
		entry("t", "TABLE DATA", "public", "COPY t (n) FROM stdin;\n1\n\\."):   "",
		entry("t", "TABLE DATA", "public", "COPY t (n) FROM stdin;\none\n\\."): "invalid input syntax",
		entry("t", "TABLE DATA", "public", "COPY t (n) FROM stdin;\n1"):        "unexpected EOF",
	} {
		tx := db.Begin()
		_, err := backup.Load(t.Context(), tx, strings.NewReader(start+script))
		if want == "" {
			require.NoError(t, err, script)
		} else {
			require.ErrorContains(t, err, want)
		}
		require.NoError(t, tx.Rollback(t.Context()))
	}
}
