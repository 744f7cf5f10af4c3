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

// today matches any date but the scripts' deadlines, which are in 2099.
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

// sqlOf returns the SQL blocks of a page of the manual.
func sqlOf(t *testing.T, page string) (sql string) {
	text, err := os.ReadFile(filepath.Join("..", page))
	require.NoError(t, err)
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(text, -1) {
		sql += string(block[1])
	}
	require.NotEmpty(t, sql, page)
	return sql
}

func TestTheManualsSQLRuns(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	// The README's round goes on into its season, and the other pages begin before that.
	readme := sqlOf(t, "README.md")
	seasoned := sqltest.WithWorker(t)
	seasoned.Psql(readme)
	require.Equal(t, "Elm open, Oak declined", seasoned.Text(`SELECT program, state FROM matchday.offers ORDER BY 1`))
	firstResult, _, _ := strings.Cut(readme, "SELECT matchday.make_offers")
	db.Psql(firstResult)
	require.Equal(t, "A1 Elm, A2 Oak", db.Places(db.Succeeds(1)))
	db.Run("'autumn', 'largest'")
	for _, page := range []string{"docs/audit.md", "docs/methods.md", "docs/sql.md", "docs/season.md",
		"docs/corrections.md", "docs/reserves.md", "docs/operations.md", "docs/intakes.md"} {
		db.Psql(sqlOf(t, page))
	}
}

func TestThePolicyPageDoesWhatItSays(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	printed := db.Psql(sqlOf(t, "docs/policy.md"))
	page, err := os.ReadFile("../docs/policy.md")
	require.NoError(t, err)
	quote := regexp.MustCompile(`(?m)(^> .*\n)+`).FindString(string(page))
	require.Contains(t, printed, strings.Join(strings.Fields(strings.ReplaceAll(quote, ">", "")), " "))
	require.Equal(t, "Ann Ash, Ben Oak, Cy Oak",
		db.Text(`SELECT applicant, program FROM matchday.current_places ORDER BY 1`))
}
