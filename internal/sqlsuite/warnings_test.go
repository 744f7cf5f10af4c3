package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// warnings returns the applicant or program of each finding of check_round whose problem matches a regular expression.
// It also requires check_run to give the same findings for a run of the round.
func warnings(t *testing.T, db *sqltest.DB, round, problem string) string {
	live := db.Rows(`SELECT * FROM matchday.check_round($1)`, round)
	require.Equal(t, live, db.Rows(`SELECT * FROM matchday.check_run($1)`, db.Submit("'"+round+"'")))
	return db.Text(`SELECT coalesce(applicant, program) FROM matchday.check_round($1) WHERE problem ~ $2`,
		round, problem)
}

func TestAProgramWithoutAListGetsOneWarning(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X Y; b: X Y; c: X Y; X:; Y: a b c; Unwanted:"))
	require.Equal(t, "X", warnings(t, db, "r", "."))
	require.Contains(t, db.Text(`SELECT message FROM matchday.check_round('r')`),
		"'X' has seats and 3 applicants but ranks nobody")
}

func TestNamesThatLookAlikeAreWarnedOf(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for index, pair := range [][2]string{
		{"Ann", "ann"}, {"ann", "ann "}, {"Jose\u0301", "Jos\u00e9"}, {"A1", "A1\u00a0"}, {"Mary  Ann", "Mary Ann"},
		{"Mary Ann", "Mary\u00a0Ann"}, {"O'Neil", "O\u2019Neil"}, {"O'Neil", "O`Neil"}, {"Zoe", "Z\u200boe"},
	} {
		programs := []testround.Program{{Name: pair[0], Capacity: 1}, {Name: pair[1], Capacity: 1}}
		db.Load(fmt.Sprint(index),
			testround.Round{Applicants: []string{pair[0], pair[1], "Jose", "Anne"}, Programs: programs})
		require.Equal(t, pair[1]+", "+pair[1], warnings(t, db, fmt.Sprint(index), "similar_names"))
	}
	db.Load("ranked", testround.Parse("ann: X; X: ann aNN"))
	require.Equal(t, "ann", warnings(t, db, "ranked", "similar_names"), "a name that only a program uses")
}

func TestOneProgramOnAnotherScaleIsWarnedOf(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for ranks, want := range map[string]string{
		"{{1,2,3}, {70,85,90}, {72,80,88}}":           "P0",
		"{{70,85,90}, {1,2,3}, {1,1,3}}":              "P0",
		"{{-70,-85,-90}, {72,80,88}, {-60,-75,-95}}":  "P1",
		"{{300,2500,900}, {0.4,1.2,3}, {150,800,90}}": "P1",
		"{{-1,-2,-3}, {-9,-30,-20}, {-15,-25,-35}}":   "P0",
		"{{-1,-2,-3}, {-3,-1,-2}, {-70,-85,-90}}":     "P2",
		"{{-1,-2,-3}, {-3,-1,-2}, {-1,-1,-2}}":        "",
		"{{1,2,3}, {3,1,2}, {1,1,2}}":                 "",
		"{{1,2,3}, {2,5,7}, {4,6,9}}":                 "",
		"{{70,85,90}, {40,55,61}, {88,93,99}}":        "",
		"{{1,1,1}, {70,85,90}, {72,80,88}}":           "",
	} {
		db.Load(ranks, testround.Agreed(3))
		db.Exec(`UPDATE matchday.program_preferences
			SET rank = (round::numeric[])[substr(program, 2)::integer + 1][substr(applicant, 2)::integer + 1]
			WHERE round = $1`, ranks)
		assert.Equal(t, want, warnings(t, db, ranks, "."), ranks)
	}
	for _, shape := range []testround.Shape{testround.School, testround.Score, testround.Pairs} {
		db.Load(string(shape), shape.Generate(300, 1))
		assert.Empty(t, warnings(t, db, string(shape), "."))
	}
}

func TestSomeoneMissingFromTheApplicantsIsWarnedOf(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; b: X; c: X; X: a b c"))
	db.Exec(`DELETE FROM matchday.applicants WHERE applicant = 'c'`)
	require.Equal(t, "c", warnings(t, db, "r", "not_listed"))
	db.Exec(`SELECT matchday.withdraw('r', 'c')`)
	require.Empty(t, warnings(t, db, "r", "."))
	db.Exec(`DELETE FROM matchday.applicants WHERE applicant = 'b'`)
	require.Empty(t, warnings(t, db, "r", "."), "there is no warning if the table lists only a few applicants")
}

func TestPublishingShowsARunsWarnings(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X Y; X:; Y: a b")
	run := s.Run("'r'")
	s.Exec(`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'a', 1), ('r', 'X', 'b', 1)`)
	for _, call := range []string{"publish", "make_offers"} {
		require.Contains(t, s.Notices(`SELECT matchday.`+call+`($1)`, run),
			"run 1 has the warning no_list (1 in all), such as: program 'X'")
	}
}

func TestAHolderWhoHasLeftTheCategoryOfTheirSeatIsWarnedOf(t *testing.T) {
	t.Parallel()
	const warned = `SELECT applicant FROM matchday.check_round('r') WHERE problem = 'holder_outside_category'`
	for _, rules := range []string{"exclusive", "", "on top"} {
		t.Run(rules, func(t *testing.T) {
			s := reserved(t, "a b c*", rules)
			s.Offer("lottery")
			require.Empty(t, s.Text(warned))
			s.Exec(`DELETE FROM matchday.applicant_categories`)
			s.Offer("waitlist")
			require.Equal(t, "c", s.Text(warned))
		})
	}
	s := reserved(t, "a b", "")
	s.Offer("lottery")
	require.Empty(t, s.Text(warned), "a seat that the category left over")
}
