package examples_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// readPage returns a file by its path from the project's root.
func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(sqltest.ProjectFile(page))
	require.NoError(t, err)
	return string(text)
}

// blocksOf returns a page's code blocks in one language, joined in order.
func blocksOf(t *testing.T, page, language string) (code string) {
	t.Helper()
	fenced := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")
	for _, block := range fenced.FindAllStringSubmatch(readPage(t, page), -1) {
		code += block[1]
	}
	require.NotEmpty(t, code, "%s has no %s block", page, language)
	return code
}

// unwrapped joins the lines of a text with single spaces, and masks today's date.
func unwrapped(text string) string {
	return today.ReplaceAllString(strings.Join(strings.Fields(text), " "), "(today)")
}

// quoteOf returns a page's first block quote, unwrapped.
func quoteOf(t *testing.T, page string) string {
	t.Helper()
	quote := regexp.MustCompile(`(?m)(^> .*\n)+`).FindString(readPage(t, page))
	require.NotEmpty(t, quote, "%s has no quote", page)
	return unwrapped(strings.ReplaceAll(quote, ">", ""))
}

// matchday runs the command in the project's root, and returns all that it prints.
func matchday(t *testing.T, db *sqltest.DB, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), sqltest.Binary(t), append(args, "--database-url", db.URL)...)
	command.Dir = sqltest.ProjectFile(".")
	printed, err := command.CombinedOutput()
	require.NoError(t, err, "%s", printed)
	return string(printed)
}

func TestTheREADMEsSmallestRound(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Exec(`INSERT INTO matchday.rounds (round) VALUES ('r');
		INSERT INTO matchday.programs VALUES ('r', 'Oak', 1), ('r', 'Elm', 1);
		INSERT INTO matchday.applicants VALUES ('r', 'Ann'), ('r', 'Ben');
		INSERT INTO matchday.applicant_preferences
		VALUES ('r', 'Ann', 'Oak', 1), ('r', 'Ann', 'Elm', 2), ('r', 'Ben', 'Oak', 1);
		INSERT INTO matchday.program_preferences
		SELECT round, program, applicant, 1 FROM matchday.applicant_preferences`)
	resultCells := func(run int) string {
		return db.Text(`SELECT string_agg(coalesce(program, 'no place'), ' | ' ORDER BY applicant)
			|| ' | ' || count(program) FROM matchday.assignments WHERE run_id = $1`, run)
	}
	readme := readPage(t, "README.md")
	for _, winner := range []string{"Ann", "Ben"} {
		db.Exec(`UPDATE matchday.applicants SET lottery_number = CASE applicant WHEN $1 THEN 1 ELSE 2 END`, winner)
		require.Contains(t, readme,
			fmt.Sprintf("| By lottery, and %s wins the draw | %s |", winner, resultCells(db.Run("'r', 'lottery'"))))
		require.Contains(t, readme,
			fmt.Sprintf("| By Matchday, whoever wins the draw | %s |", resultCells(db.Run("'r'"))))
	}
}

func TestTheREADMEsSummaryAndReason(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	solve, _, _ := strings.Cut(blocksOf(t, "README.md", "sh"), "\n")
	summary := matchday(t, db, strings.Fields(strings.TrimPrefix(solve, "go run ./cmd/matchday"))...)
	require.Contains(t, summary, blocksOf(t, "README.md", "text"))

	printed := db.Psql(blocksOf(t, "README.md", "sql"), "--tuples-only")
	require.True(t, strings.HasSuffix(unwrapped(printed), ") "+quoteOf(t, "README.md")), printed)
}

const tutorial = "docs/tutorial.md"

func TestTheTutorialsSQLPrintsWhatItShows(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	// The tutorial copies from files by their paths from the project's root.
	printed := db.Psql("\\cd ..\n" + blocksOf(t, tutorial, "sql"))
	require.True(t, strings.HasPrefix(unwrapped(printed), unwrapped(blocksOf(t, tutorial, "text"))), printed)
	require.Equal(t, "valley", db.Text(`SELECT round FROM matchday.schedules WHERE offers_automatically`))

	// The console reads files as the command does, so both halves of the tutorial have the same input.
	matchday(t, db, "solve", "examples/hillside")
	imported := db.Int(`SELECT run_id FROM matchday.runs WHERE round = 'hillside'`)
	require.Empty(t, db.Rows(`SELECT * FROM matchday.compare_input(1, $1)`, imported))
	require.Equal(t, db.Places(1), db.Places(imported))
}

func TestTheTutorialShowsEveryRowOfItsFiles(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("hillside/*.csv")
	require.NoError(t, err)
	require.Len(t, files, 3)
	page := unwrapped(readPage(t, tutorial))
	for _, file := range files {
		var table string
		for row := range strings.Lines(readPage(t, "examples/"+file)) {
			isHeader := table == ""
			table += "| " + strings.ReplaceAll(row, ",", " | ") + " | "
			if isHeader {
				table += strings.Repeat("| --- ", strings.Count(row, ",")+1) + "| "
			}
		}
		require.Contains(t, page, unwrapped(table))
	}
}

func TestTheManualsSQLRuns(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Psql(blocksOf(t, "docs/sql.md", "sql"))
	require.Equal(t, "Ann Elm, Ben Oak", db.Places(db.Succeeds(1)))
	for _, page := range []string{"audit", "methods", "offers"} {
		db.Psql(blocksOf(t, "docs/"+page+".md", "sql"))
	}
	require.Equal(t, "Ann Elm replaced, Ben Oak declined, Ann Oak open",
		db.Text(`SELECT applicant, program, state FROM matchday.offers ORDER BY offer_id`))
	// operations.md deletes the round that the other pages use, so it comes last.
	for _, page := range []string{"letters", "reserves", "intakes", "upgrading", "operations"} {
		db.Psql(blocksOf(t, "docs/"+page+".md", "sql"))
	}
}

func TestThePolicyExamplesDoWhatTheySay(t *testing.T) {
	t.Parallel()
	const page = "docs/policy-examples.md"
	db := sqltest.WithWorker(t)
	require.Contains(t, db.Psql(blocksOf(t, page, "sql")), quoteOf(t, page))
	require.Equal(t, "Ann Ash, Ben Oak, Cy Oak",
		db.Text(`SELECT applicant, program FROM matchday.current_places ORDER BY 1`))
}
