package console_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestEditingAProgram(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	const page = "/program?round=r&program=X"
	reserve := func(seats string) []string {
		return []string{"reserve0", "near", "reserve1", seats, "reserve2", "true", "reserve3", "false", "reserve4", ""}
	}
	stale := c.get(page).hidden(t, "edit_program", "seen")
	refused := c.edit(page, "edit_program", append(reserve("5"), "capacity", "3")...)
	requireWords(t, refused, "nothing was saved, because", "reserves 5 seats, and its capacity is 3")
	require.Regexp(t, `(?s)name="capacity" value="3".*value="near"`, refused.html)
	requireWords(t, c.edit(page, "edit_program", "capacity", "3 seats"), `the number of seats is "3 seats"`)
	requireWords(t, c.edit(page, "edit_program", append(reserve(""), "capacity", "3")...), `row 1: "Seats" is blank`)
	require.Equal(t, "1", o.Text(`SELECT capacity FROM matchday.programs WHERE program = 'X'`))

	requireWords(t, c.edit(page, "edit_program", append(reserve("1"), "capacity", "3", "minimum", "2")...),
		"Saved.", "3 seats", "It runs only with 2 or more.", "near on top 1")
	requireWords(t, c.post(page, "do", "edit_program", "seen", stale, "capacity", "9"), "someone has changed this")
	c.edit(page, "edit_program", "capacity", "2")
	require.Equal(t, "2 0 0", o.Text(`SELECT capacity, (SELECT count(*) FROM matchday.reserves),
		(SELECT count(*) FROM matchday.minimum_intakes) FROM matchday.programs WHERE program = 'X'`))

	o.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'Gone', 2)`)
	requireWords(t, c.edit(page, "edit_program", "capacity", "4"), "Saved.")
}

func TestALatecomerAndAScoreAsTheOfficeWritesIt(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`DELETE FROM matchday.applicants; UPDATE matchday.program_preferences SET rank = -50 * (3 - rank);
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'score', NULL, true)`)
	c := o.signedIn("matchday_officer")
	require.Regexp(t, `value="100" aria-label="Their score there, row 1"`,
		c.get("/application?round=r&applicant=a").html)
	const page = "/application?round=r"
	choices := func(first string) []string { // X has a direction mark before it, as pasted text can
		return []string{
			"choice0", first, "choice1", "", "choice2", "71.5", "choice0", "", "choice1", "", "choice2", "",
			"choice0", "\u200e X ", "choice1", "", "choice2", "", "detail0", "Name", "detail1", "Di",
		}
	}
	requireWords(t, c.edit(page, "edit_application", append(choices("Y"), "id", "a")...), `"a" is already in the round`)
	requireWords(t, c.edit(page, "edit_application", append(choices("X"), "id", "d")...), "is in an earlier row too")
	requireWords(t, c.edit(page, "edit_application", append(choices("y"), "id", "d")...),
		`the round has no program "y"; did you mean "Y"?`)
	requireWords(t, c.edit(page, "edit_application", append(choices("Y"), "id", "d")...), "Saved.", "Note:", "Name Di")
	require.Equal(t, "Y 1 -71.5, X 2 none", o.Text(`SELECT program, a.rank, coalesce(p.rank::text, 'none')
		FROM matchday.applicant_preferences a LEFT JOIN matchday.program_preferences p USING (round, applicant, program)
		WHERE applicant = 'd' ORDER BY 2`))

	c.edit(page+"&applicant=d", "edit_application", "choice0", "X", "choice1", "1", "choice2", "last")
	require.Equal(t, "t", o.Text(`SELECT bool_and(rank < (SELECT rank FROM matchday.program_preferences
		WHERE (program, applicant) = ('X', 'd'))) FROM matchday.program_preferences WHERE program = 'X'
		AND applicant <> 'd'`))
	c.edit(page+"&applicant=d", "edit_application")
	require.Equal(t, "d", o.Text(`SELECT applicant FROM matchday.run_applicants WHERE run_id = $1 AND applicant > 'c'`,
		o.Run("'r'")), "someone without choices stays in the round")
}

func TestAPolicyAndItsFacts(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`DELETE FROM matchday.program_preferences WHERE program = 'Y';
		INSERT INTO matchday.families VALUES ('r', 'b', 'f', true), ('r', 'c', 'f', true);
		INSERT INTO matchday.shared_caps VALUES ('r', 'Kim', 5);
		INSERT INTO matchday.shared_cap_programs VALUES ('r', 'X', 'Kim')`)
	c := o.signedIn("matchday_officer")
	groups := []string{
		"group0", "Siblings", "group1", "", "group2", "sibling, near", "group3", "",
		"group0", "Others", "group1", "", "group2", "", "group3", "distance",
	}
	requireWords(t, c.edit("/policy?round=r", "edit_policy", groups...), "nothing was saved, because", "distance")
	requireWords(t, c.edit("/policy?round=r", "edit_policy",
		append(groups, "measure0", "distance", "measure1", "metres", "measure2", "false")...), "Saved.")
	requireWords(t, c.get("/program?round=r&program=Y"), "1 Siblings sibling, near All are tied 2 Others None distance")

	const page = "/application?round=r&applicant=c"
	facts := func(rank, category, value string) []string {
		return []string{
			"choice0", "Y", "choice1", "1", "choice2", rank, "category0", category, "category1", "",
			"value0", "distance", "value1", value, "value2", "Y", "lottery_number", "9",
		}
	}
	requireWords(t, c.edit(page, "edit_application", facts("1", "near", "850")...), "Y ranks by priority groups")
	requireWords(t, c.edit(page, "edit_application", facts("", "neer", "850")...),
		`no category "neer"; did you mean "near"?`)
	requireWords(t, c.edit(page, "edit_application", facts("", "near", "1,200")...), "with no unit and no comma")
	requireWords(t, c.edit(page, "edit_application", facts("", "near", "850")...),
		"Categories near Measures distance 850 metres for Y Family b (a twin")
	o.Offer("lottery")
	requireWords(t, c.get("/applicant?round=r&applicant=c"), "Y In the group Others")
	requireWords(t, c.get("/round?round=r"), "Kim X 5 1 4", "Twins who are split", "b None Y")
}

func TestAnApplicationThatListsEveryProgramOfALargeRoundCanBeSaved(t *testing.T) {
	t.Parallel()
	const programs = 1500
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`INSERT INTO matchday.programs (round, program, capacity)
		SELECT 'r', 'Community Primary School ' || n, 1 FROM generate_series(1, $1) AS n`, programs)
	fields := []string{"lottery_number", "9"}
	for n := range programs {
		rank := strconv.Itoa(n + 1)
		fields = append(fields, "choice0", "Community Primary School "+rank, "choice1", rank, "choice2", "1")
	}
	o.signedIn("matchday_officer").edit("/application?round=r&applicant=a", "edit_application", fields...)
	require.Equal(t, programs, o.Int(`SELECT count(*) FROM matchday.applicant_preferences WHERE applicant = 'a'`))
}

func TestTheSeasonsRulesAndSchedule(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	const page = "/season?round=r"
	refused := c.edit(page, "edit_season_rules", "time_zone", "Londn", "latecomers_last", "on")
	require.Regexp(t, `(?s)Londn.*value="Londn".*name="latecomers_last" checked`, refused.html)
	saved := c.edit(page, "edit_season_rules", "time_zone", "Europe/Berlin", "deadline_time", "17:00",
		"lists_close_at", "2099-08-31T12:00", "moves_need_consent", "on")
	requireWords(t, saved, "The rules are saved")
	require.Contains(t, saved.html, `value="2099-08-31T12:00"`)
	require.Contains(t, saved.html, `<option value="Europe/London">`)
	require.Equal(t, "Europe/Berlin 17:00:00 t f t", o.Text(`SELECT time_zone, deadline_time, moves_need_consent,
		latecomers_last, lists_close_at = '2099-08-31 10:00Z' FROM matchday.season_rules`))

	o.Exec(`SELECT matchday.schedule('r', '01:00', seed => 'kept')`)
	nights := []string{"at", "02:30", "time_zone", "Europe/Berlin", "method", "lottery", "offers_automatically", "on"}
	requireWords(t, c.edit(page, "schedule", nights...), "no day is ticked")
	nights = append(nights, "weekday", "1", "weekday", "5")
	const schedule = `SELECT at, weekdays, method, seed, respond_within FROM matchday.schedules`
	requireWords(t, c.edit(page, "schedule", append(nights, "amount", "7", "unit", "days")...), "makes its own offers")
	require.Equal(t, "02:30:00 {1,5} lottery kept 7 days", o.Text(schedule))
	require.Contains(t, c.edit(page, "schedule", append(nights, "amount", "36", "unit", "hours")...).html, `value="36"`)
	require.Equal(t, "02:30:00 {1,5} lottery kept 36:00:00", o.Text(schedule))
	requireWords(t, c.post(page, "do", "unschedule"), "No night is scheduled.")
}
