package migrations_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/sqltest"
	"example.com/matchday/internal/testround"
)

func TestBadRowsAreRefusedAtOnce(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	for statement, want := range map[string]string{
		`INSERT INTO matchday.rounds VALUES (' ')`:                                     "the round is blank; fill it in",
		`INSERT INTO matchday.rounds VALUES ('s', '')`:                                 "the seed is blank",
		`UPDATE matchday.rounds SET round = 's'`:                                       "cannot be renamed",
		`INSERT INTO matchday.programs VALUES ('s', 'Y', 1)`:                           "row (s,Y,1): round 's' does not exist",
		`UPDATE matchday.applicant_preferences SET round = 's'`:                        "round 's' does not exist",
		`INSERT INTO matchday.programs VALUES ('r', 'Y', -1)`:                          "program 'Y': the capacity is -1; give a number of seats",
		`INSERT INTO matchday.programs VALUES ('r', 'Y', NULL)`:                        "the capacity is NULL",
		`INSERT INTO matchday.programs VALUES ('r', '', 1)`:                            "the program is blank",
		`INSERT INTO matchday.applicants VALUES ('r', E'\u00a0\t')`:                    "the applicant is blank",
		`INSERT INTO matchday.applicants VALUES ('r', repeat('é', 201))`:               "has 201 characters, and the limit is 200",
		`INSERT INTO matchday.applicants VALUES ('r', 'b', 'NaN')`:                     "applicant 'b': the lottery_number is NaN",
		`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'X', 2)`:         "applicant_ranks_a_program_once",
		`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'a', 2)`:           "program_ranks_an_applicant_once",
		`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'X', NULL)`:      "applicant 'b', program 'X': the rank is NULL",
		`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'X', 'NaN')`:     "the rank is NaN",
		`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'b', '-Infinity')`: "the rank is -Infinity",
	} {
		assert.ErrorContains(t, db.Try(statement), want, statement)
	}
	db.Exec(`INSERT INTO matchday.applicants VALUES ('r', repeat('é', 200))`)
}

func TestSubmitRefusesWhatCheckRoundCallsAnError(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for _, test := range []struct{ name, round, edit, finding, message string }{
		{"chosen", "a: Q; X: a", "", "unknown_program a Q", "applicant 'a' ranks program 'Q', which is not in matchday.programs"},
		{"ranking", "a: X; X: a", `INSERT INTO matchday.program_preferences VALUES ('ranking', 'Q', 'a', 1)`, "unknown_program a Q", "program 'Q' ranks applicant 'a'"},
		{"partial", "a: X; b: X; X: a b", `UPDATE matchday.applicants SET lottery_number = 1 WHERE (round, applicant) = ('partial', 'a')`,
			"missing_lottery_number b -", "applicant 'b' has no lottery_number"},
		{"repeated", "a: X; b: X; X: a b", `UPDATE matchday.applicants SET lottery_number = 7 WHERE round = 'repeated'`,
			"repeated_lottery_number b -", "'a' and 'b' share the lottery_number 7"},
		{"empty", "X:", "", "no_applicants - -", "the round has no applicants"},
	} {
		db.Load(test.name, testround.Parse(test.round))
		db.Exec(test.edit)
		require.Equal(t, test.finding, db.Text(`SELECT problem, applicant, program FROM matchday.check_round($1) WHERE severity = 'error'`, test.name))
		require.ErrorContains(t, db.Try(`SELECT matchday.submit($1)`, test.name), test.message)
	}
	require.Equal(t, "error unknown_round", db.Text(`SELECT severity, problem FROM matchday.check_round('absent')`))
	require.ErrorContains(t, db.Try(`SELECT matchday.submit('absent')`), "round 'absent' does not exist")
	require.Zero(t, db.Int(`SELECT count(*) FROM matchday_private.inputs`))
}

func TestNamesThatLookAlikeAreWarnedOf(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("ann: Xa; Xa: ann; XA:"))
	db.Exec(`INSERT INTO matchday.program_preferences VALUES ('r', 'Xa', 'ann ', 2)`)
	require.Equal(t, []string{"warning ann  -", "warning - Xa"},
		db.Rows(`SELECT severity, applicant, program FROM matchday.check_round('r') WHERE problem = 'similar_names'`))
}

func TestBadOptionsAndLimitsAreNamed(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X Y; b: X; X: a b; Y: a"))
	require.GreaterOrEqual(t, db.Int(`SELECT value FROM matchday.limits WHERE name = 'entries'`), 20_000_000)
	for _, test := range []struct{ setting, options, want string }{
		{"", "method => 'boston'", "method 'boston' is unknown; use 'two_stage'"},
		{"", "method => NULL", "method NULL is unknown"},
		{"", "seed => ''", "seed '' is blank"},
		{"", "proposals => 0", "proposals is 0"},
		{"", "proposals => 4001", "the limit of 4000"},
		{"", "'largest', effort => -1", "effort is -1"},
		{"traced_events = 5", "proposals => 3, trace => true", "the limit is 5 traced events"},
		{"list_length = 1", "'lottery'", "the list of 'X' has 2 entries, and the limit is 1"},
		{"entries = 2", "'lottery'", "more rows of this round than the limit of 2 entries"},
	} {
		if test.setting != "" {
			db.Exec(`UPDATE matchday_private.settings SET ` + test.setting)
		}
		assert.ErrorContains(t, db.Try(`SELECT matchday.submit('r', `+test.options+`)`), test.want)
	}
	require.Empty(t, db.Rows(`SELECT * FROM matchday.runs`))
}
