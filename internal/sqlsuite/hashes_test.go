package sqlsuite_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// Å and à hold the bytes that macOS counts as spaces.
var awkwardNames = []string{
	"Åsa", "Zoà", "a b", "a\tb", "a\vb", "a\fb", "a\nb", `a"b`, `a\b`, "a(b", "a)b", "a,b", "{a}", "NULL", "李",
}

func awkwardRound() testround.Round {
	round := testround.Round{Applicants: awkwardNames}
	for _, name := range awkwardNames {
		round.Programs = append(round.Programs, testround.Program{Name: name, Capacity: 1})
		round.Choices = append(round.Choices, testround.Entry{Applicant: name, Program: name, Rank: 1})
	}
	round.Priorities = round.Choices
	return round
}

func TestHashesAreThoseThatTheFirstReleaseGaveOnLinux(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", awkwardRound())
	const input, result = "b5fb3960159633bba41f47c106cd4fc39806932108c72f0aed99eebd3c15c711",
		"b72bcb0c12677020b18a1a7742b90c190dc44f568bce7d2617fa5bfe665ed329"
	require.Equal(t, input+" "+result,
		db.Text(`SELECT input_hash, result_hash FROM matchday.runs WHERE run_id = $1`, db.Run("'r'")))
	// Postgres's text of a row depends on the C library, which no test here can change.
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
