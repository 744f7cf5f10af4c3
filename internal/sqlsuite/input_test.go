package sqlsuite_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestBadRowsAreRefusedAtOnce(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	for _, test := range []struct{ statement, want string }{
		{`INSERT INTO matchday.rounds VALUES (' ')`, "the round is blank; fill it in"},
		{`INSERT INTO matchday.rounds VALUES ('s', '')`, "the seed is blank"},
		{`UPDATE matchday.rounds SET round = 's'`, "cannot be renamed"},
		{`INSERT INTO matchday.programs VALUES ('s', 'Y', 1)`, "row (s,Y,1): round 's' does not exist"},
		{`UPDATE matchday.applicant_preferences SET round = 's'`, "round 's' does not exist"},
		{`INSERT INTO matchday.programs VALUES ('r', 'Y', -1)`,
			"program 'Y': the capacity is -1; give a number of seats"},
		{`INSERT INTO matchday.programs VALUES ('r', 'Y', NULL)`, "the capacity is NULL"},
		{`INSERT INTO matchday.programs VALUES ('r', '', 1)`, "the program is blank"},
		{`INSERT INTO matchday.applicants VALUES ('r', E'\u00a0\t')`, "the applicant is blank"},
		{`INSERT INTO matchday.applicants VALUES ('r', repeat('é', 201))`, "has 201 characters, and the limit is 200"},
		{`INSERT INTO matchday.applicants VALUES ('r', 'b', 'NaN')`, "applicant 'b': the lottery_number is NaN"},
		{`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'X', 2)`, "applicant_ranks_a_program_once"},
		{`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'a', 2)`, "program_ranks_an_applicant_once"},
		{`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'X', NULL)`,
			"applicant 'b', program 'X': the rank is NULL"},
		{`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'X', 'NaN')`, "the rank is NaN"},
		{`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'b', '-Infinity')`, "the rank is -Infinity"},
	} {
		assert.ErrorContains(t, db.Try(test.statement), test.want, test.statement)
	}
	db.Exec(`INSERT INTO matchday.applicants VALUES ('r', repeat('é', 200))`)
}

func TestSubmitRefusesWhatCheckRoundCallsAnError(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for _, test := range []struct{ name, round, edit, finding, message string }{
		{"chosen", "a: Q; X: a", "", "unknown_program a Q",
			"applicant 'a' ranks program 'Q', which is not in matchday.programs"},
		{"ranking", "a: X; X: a", `INSERT INTO matchday.program_preferences VALUES ('ranking', 'Q', 'a', 1)`,
			"unknown_program a Q", "program 'Q' ranks applicant 'a'"},
		{"partial", "a: X; b: X; X: a b",
			`UPDATE matchday.applicants SET lottery_number = 1 WHERE (round, applicant) = ('partial', 'a')`,
			"missing_lottery_number b -", "applicant 'b' has no lottery_number"},
		{"repeated", "a: X; b: X; X: a b", `UPDATE matchday.applicants SET lottery_number = 7 WHERE round = 'repeated'`,
			"repeated_lottery_number b -", "'a' and 'b' share the lottery_number 7"},
		{"empty", "X:", "", "no_applicants - -", "the round has no applicants"},
	} {
		db.Load(test.name, testround.Parse(test.round))
		db.Exec(test.edit)
		require.Equal(t, test.finding, db.Text(`SELECT problem, applicant, program FROM matchday.check_round($1)
			WHERE severity = 'error'`, test.name))
		require.ErrorContains(t, db.Try(`SELECT matchday.submit($1)`, test.name), test.message)
	}
	require.Equal(t, "error unknown_round", db.Text(`SELECT severity, problem FROM matchday.check_round('absent')`))
	require.ErrorContains(t, db.Try(`SELECT matchday.submit('absent')`), "round 'absent' does not exist")
	require.Zero(t, db.Int(`SELECT count(*) FROM matchday_private.inputs`))
}

func TestBadOptionsAndLimitsAreNamed(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X Y; b: X; X: a b; Y: a"))
	require.GreaterOrEqual(t, db.Int(`SELECT value FROM matchday.limits WHERE name = 'entries'`), 20_000_000)
	for _, test := range []struct{ setting, options, want string }{
		{"", "method => 'boston'", "method 'boston' is unknown; use 'two_stage'"},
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

func TestNumbersHaveALimitOnTheirDigits(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	for _, column := range []string{
		"applicants SET lottery_number", "applicant_preferences SET rank", "program_preferences SET rank",
	} {
		for number, want := range map[string]string{
			"1e100000": "100001 digits before", "-1e100": "101 digits before", "1e-101": "101 after",
		} {
			assert.Regexp(t, "applicant 'a'.* "+want+".*the limit is 100",
				db.Try(`UPDATE matchday.`+column+` = `+number))
		}
		db.Exec(`UPDATE matchday.` + column + ` = 1e99 + 1e-100`)
	}
}

func TestLongNumbersThatWereAlreadyStoredSurviveARestore(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := sqltest.Released(t, 6)
	db.Exec(`UPDATE matchday.program_preferences SET rank = 1e300 WHERE applicant = 'bo'`)
	db.Migrate()
	restored := sqltest.Empty(t)
	restored.Psql(db.Dump())
	require.Equal(t, 2, restored.Int(`SELECT count(*) FROM matchday.program_preferences WHERE rank = 1e300`))
}

func TestArgumentsMayHaveAnyCollation(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Exec(`CREATE TABLE theirs AS SELECT 'r' COLLATE "POSIX" AS r, 'a' COLLATE "POSIX" AS a, 'X' COLLATE "POSIX" AS x,
		'UTC' COLLATE "POSIX" AS zone, 'lottery' COLLATE "POSIX" AS method, 'decline' COLLATE "POSIX" AS answer,
		'left_list' COLLATE "POSIX" AS event`)
	var called []string
	for _, call := range []string{
		"check_round(r)", "submit(r, method, x)", "explain(1, a)", "copy_round(1, x)", "standing(r, a)",
		"schedule(r, '02:00', zone, method => method, seed => x)", "offer_automatically(r)", "unschedule(r)",
		"offer_by_hand(r, a, x, x)", "extend_offer(r, a, '2099-01-01', x)", "respond(r, a, x, answer, x)",
		"withdraw(r, a, x)", "reinstate(r, a, x)", "leave_list(r, a, x, x)", "undo(r, a, event, x)",
		"rescind(r, 'b', x)", "reopen_offers(1, NULL, x)", "recall_offers(1, x)", "rename_applicant(r, a, x, x)",
		"rename_program(r, x, a, x)", "close_program(r, a, x)", "undoable_event(r, a)", "delete_round(r)",
	} {
		assert.NoError(t, s.Try(`SELECT matchday.`+call+` FROM theirs`), call)
		called = append(called, call[:strings.Index(call, "(")])
	}
	require.ElementsMatch(t, called, s.Rows(`
		SELECT proname FROM pg_proc
		WHERE pronamespace = 'matchday'::regnamespace AND 'text'::regtype = ANY (proargtypes)`))
}

func TestSuppliedNumbersThatWillNotSettleEveryTieGetANotice(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season("a: X; b: X; X: (a b)")
	require.Contains(t, s.Notices(`SELECT matchday.submit('r')`), "lottery numbers will not settle every tie")
	require.Empty(t, s.Notices(`SELECT matchday.submit('r', 'lottery')`))
	s.Exec(`UPDATE matchday.program_preferences SET rank = ascii(applicant)`)
	require.Empty(t, s.Notices(`SELECT matchday.submit('r')`), "there is no tie")
}
