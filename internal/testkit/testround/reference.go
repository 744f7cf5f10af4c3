package testround

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Reference reads a public round from the folder that MATCHDAY_ROUNDS names. These rounds belong to third parties and
// are not in the repository, so the test is skipped if the variable is not set.
func Reference(t testing.TB, name string) Round {
	t.Helper()
	rounds := os.Getenv("MATCHDAY_ROUNDS")
	if rounds == "" {
		t.Skip("MATCHDAY_ROUNDS names no folder of reference rounds")
	}
	return Read(t, filepath.Join(rounds, name))
}

// References lists the rounds that [Reference] can read.
func References(t testing.TB) (names []string) {
	rounds := os.Getenv("MATCHDAY_ROUNDS")
	if rounds == "" {
		return nil
	}
	folders, err := os.ReadDir(rounds)
	require.NoError(t, err)
	for _, folder := range folders {
		if _, err := os.Stat(filepath.Join(rounds, folder.Name(), "programs.csv")); err == nil {
			names = append(names, folder.Name())
		}
	}
	return names
}

// Read reads a folder of clean CSV files with whole-number ranks.
func Read(t testing.TB, folder string) Round {
	t.Helper()
	rows := func(table string) [][]string {
		file, err := os.Open(filepath.Join(folder, table+".csv"))
		require.NoError(t, err)
		defer file.Close()
		rows, err := csv.NewReader(file).ReadAll()
		require.NoError(t, err)
		return rows[1:]
	}
	number := func(text string) int {
		value, err := strconv.Atoi(text)
		require.NoError(t, err)
		return value
	}
	var round Round
	for _, row := range rows("programs") {
		round.Programs = append(round.Programs, Program{Name: row[0], Capacity: number(row[1])})
	}
	seen := map[string]bool{}
	for _, row := range rows("applicant_preferences") {
		round.Choices = append(round.Choices, Entry{Applicant: row[0], Program: row[1], Rank: number(row[2])})
		if !seen[row[0]] {
			seen[row[0]] = true
			round.Applicants = append(round.Applicants, row[0])
		}
	}
	for _, row := range rows("program_preferences") {
		round.Priorities = append(round.Priorities, Entry{Applicant: row[1], Program: row[0], Rank: number(row[2])})
	}
	return round
}
