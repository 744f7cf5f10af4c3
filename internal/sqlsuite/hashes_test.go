package sqlsuite_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// awkwardNames need quoting in Postgres's text form of a row. In UTF-8, Å and à contain bytes that macOS's C library
// classifies as spaces.
var awkwardNames = []string{
	"Åsa", "Zoà", "a b", "a\tb", "a\vb", "a\fb", "a\nb", `a"b`, `a\b`, "a(b", "a)b", "a,b", "{a}", "NULL", "李",
}

// roundOfNamesakes has an applicant and a one-seat program for each name, which rank only each other.
func roundOfNamesakes(names ...string) testround.Round {
	round := testround.Round{Applicants: names}
	for _, name := range names {
		round.Programs = append(round.Programs, testround.Program{Name: name, Capacity: 1})
		round.Choices = append(round.Choices, testround.Entry{Applicant: name, Program: name, Rank: 1})
	}
	round.Priorities = round.Choices
	return round
}

func TestHashesAreThoseThatTheFirstReleaseGaveOnLinux(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", roundOfNamesakes(awkwardNames...))
	const input, result = "b5fb3960159633bba41f47c106cd4fc39806932108c72f0aed99eebd3c15c711",
		"b72bcb0c12677020b18a1a7742b90c190dc44f568bce7d2617fa5bfe665ed329"
	require.Equal(t, input+" "+result,
		db.Text(`SELECT input_hash, result_hash FROM matchday.runs WHERE run_id = $1`, db.Run("'r'")))
	// The text form of a row depends on the C library, which this test cannot change. So check that no hash is computed
	// from that form.
	require.NotRegexp(t, `ROW\(`, db.Text(`SELECT pg_get_functiondef(oid) FROM pg_proc
		WHERE proname IN ('field', 'summarize_results') OR proname ~ '_(digest|hash)$'`))
}

func TestARunThatSchema6HashedOnMacOSVerifies(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Round{Applicants: []string{"Åsa"}})
	run := db.Run("'r'")
	digest := sha256.Sum256([]byte(`("Åsa",)`))
	tamper(db, fmt.Sprintf(`UPDATE runs SET result_hash = '%x'`, sha256.Sum256(digest[:])))
	db.Succeeds(run)
}
