// Package size gives heavy tests two sizes: one for every day, and the full one that CI runs.
package size

import (
	"os"
	"testing"
)

// Of returns full under MATCHDAY_TEST_FULL=1, and otherwise everyday.
func Of[Size any](everyday, full Size) Size {
	if os.Getenv("MATCHDAY_TEST_FULL") == "1" {
		return full
	}
	return everyday
}

// Cases returns all the cases under MATCHDAY_TEST_FULL=1, and otherwise only the case whose name is everyday.
func Cases[Case any](everyday string, all map[string]Case) map[string]Case {
	one, isThere := all[everyday]
	if !isThere {
		panic("no case is named " + everyday)
	}
	return Of(map[string]Case{everyday: one}, all)
}

// FullOnly leaves a test out of the everyday size. It is for slow tests of what seldom changes, such as query plans,
// restores and failed migrations.
func FullOnly(t testing.TB) {
	t.Helper()
	if Of(true, false) {
		t.Skip("runs with MATCHDAY_TEST_FULL=1")
	}
}
