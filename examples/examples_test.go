package examples_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/golden"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

// today matches the dates that depend on when a test runs: all except the scripts' deadlines, which are in 2099.
var today = regexp.MustCompile(`\d+ \w+ 20[^9]\d`)

func TestWalkThroughs(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Await(`SELECT count(*) = 1 FROM matchday.workers`)
	scripts, err := filepath.Glob("*.sql")
	require.NoError(t, err)
	require.NotEmpty(t, scripts)
	for _, script := range scripts {
		printed := today.ReplaceAllString(db.Psql("", "--file", script), "(today)")
		golden.Compare(t, strings.TrimSuffix(script, ".sql")+".out", printed)
	}
}
