package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestSolveDoesTheWholeJobOnAnEmptyDatabase(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	solved := matchday(t, db, 0, "solve", sample, "--seed", "s", "--out", "-")
	for _, figure := range []string{
		`SELECT format('placed %s of 120 applicants', placed) FROM matchday.runs`,
		`SELECT format('can place more than %s', upper_bound) FROM matchday.runs`,
		`SELECT format('A lottery would have placed %s.', lottery_placed) FROM matchday.runs`,
		`SELECT format('2nd choice    %9s', count(*)) FROM matchday.assignments WHERE applicant_rank = 2`,
	} {
		require.Contains(t, solved.stderr, db.Text(figure))
	}
	require.Contains(t, solved.stderr, "Guarantee: at least 66.6%")
	records, err := csv.NewReader(strings.NewReader(solved.stdout)).ReadAll()
	require.NoError(t, err)
	var places []string
	for _, record := range records {
		places = append(places, record[0]+" "+record[1])
	}
	require.Equal(t, append([]string{"applicant program"}, db.Rows(`SELECT applicant, coalesce(program, '')
		FROM matchday.assignments ORDER BY 1`)...), places)
	require.Equal(t, solved.stdout, matchday(t, db, 0, "export", "1", "--out", "-").stdout)

	matchday(t, db, 0, "solve", sample, "--method", "largest", "--trace")
	require.Equal(t, "riverside two_stage f, riverside largest t",
		db.Text(`SELECT round, method, trace FROM matchday.runs ORDER BY run_id`))
	matchday(t, db, 0, "replay", "2")
	db.Exec(`SET LOCAL matchday.erasing = on; UPDATE matchday_private.results SET rejections = NULL`)
	require.Contains(t, matchday(t, db, exitFailed, "replay", "2").stderr, "in the column rejections")
}

func TestSolveNeverOverwritesEditsThatNoRunHasFrozen(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	matchday(t, db, 0, "solve", folder(t, nil), "--round", "r")
	larger := folder(t, map[string]string{"programs.csv": "program,capacity\nOak,2\nElm,1\n"})
	matchday(t, db, 0, "solve", larger, "--round", "r")
	db.Exec(`UPDATE matchday.programs SET capacity = 5`)
	require.Contains(t, matchday(t, db, exitRefused, "solve", larger, "--round", "r").stderr, "pass --replace")
	require.Equal(t, 10, db.Int(`SELECT sum(capacity) FROM matchday.programs`))
}

func TestAnInterruptCancelsTheRun(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Begin(`LOCK matchday_private.results IN SHARE MODE`)
	solving := sqltest.Start(t, command(db.URL, "solve", sample))
	db.AwaitLockWait()
	solving.Signal(syscall.SIGINT)
	require.Equal(t, exitInterrupted, solving.ExitCode())
	require.Equal(t, "cancelled", db.Text(`SELECT state FROM matchday.runs`))
}

func TestAFailedExportLeavesNoFile(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	matchday(t, db, 0, "solve", folder(t, nil))
	db.Exec(`DROP VIEW matchday.waitlists`)
	dir := t.TempDir()
	matchday(t, db, exitFailed, "export", "1", "--out", filepath.Join(dir, "places.xlsx"))
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestSolvePointsToBestChoicesWhereNoProgramHasPriorities(t *testing.T) {
	t.Parallel()
	db, hint := sqltest.New(t), "--method best_choices"
	files := map[string]string{
		"programs.csv":              "program,capacity\nOak,1\nElm,1\n",
		"applicant_preferences.csv": "applicant,program,rank\nA,Oak,1\nA,Elm,2\nB,Oak,1\nB,Elm,2\n",
		"program_preferences.csv":   "program,applicant,rank\nOak,A,1\nOak,B,1\nElm,A,3\nElm,B,3\n",
	}
	tied := folder(t, files)
	require.Contains(t, matchday(t, db, 0, "solve", tied).stderr, hint)
	best := matchday(t, db, 0, "solve", tied, "--method", "best_choices").stderr
	require.Contains(t, best, "The choice numbers add up to 3, a mean of 1.500. "+
		"No stable matching that places as many has a sum below 3, so this one is optimal.")
	require.NotContains(t, best, hint)
	files["program_preferences.csv"] = "program,applicant,rank\nOak,A,1\nOak,B,1\nElm,A,3\nElm,B,4\n"
	require.NotContains(t, matchday(t, db, 0, "solve", folder(t, files)).stderr, hint)
}

func TestSolveListsARoundsErrorsAndLoadsNothingButOnlyWarnsOfTheRest(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	unsupported := folder(t, map[string]string{
		"shared_caps.csv":         "cap,seats\nNorth,1\n",
		"shared_cap_programs.csv": "program,cap\nOak,North\nElm,North\n",
		"reserves.csv":            "program,category,seats\nOak,near,1\n",
	})
	refusal := matchday(t, db, exitRefused, "solve", unsupported).stderr
	require.Contains(t, refusal, "nothing was loaded")
	require.Contains(t, refusal, "error cap_over_reserves (1)")
	require.Zero(t, db.Int(`SELECT count(*) FROM matchday.rounds`))

	odd := folder(t, map[string]string{"programs.csv": "program,capacity\nOak,1\nElm,0\n"})
	printed := matchday(t, db, 0, "solve", odd).stderr
	require.Regexp(t, `(?s)Loaded round.*warning no_seats \(1\).*placed 1 of 2`, printed)
}
