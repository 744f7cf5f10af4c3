package console_test

import (
	"encoding/csv"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// hidden returns the value of a hidden field in the named form.
func (a answer) hidden(t *testing.T, form, field string) string {
	t.Helper()
	pattern := regexp.MustCompile(`(?s)value="` + form + `".*?name="` + field + `" value="([^"]*)"`)
	match := pattern.FindStringSubmatch(a.html)
	require.NotNil(t, match, "no form %s with %s in %s", form, field, a.words())
	return match[1]
}

// edit fetches a page, and posts one of its forms with the digest that the page gave.
func (c *client) edit(page, form string, fields ...string) answer {
	c.t.Helper()
	return c.post(page, slices.Concat([]string{"do", form, "seen", c.get(page).hidden(c.t, form, "seen")}, fields)...)
}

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
	choices := func(first string) []string {
		return []string{
			"choice0", first, "choice1", "", "choice2", "71.5", "choice0", "", "choice1", "", "choice2", "",
			"choice0", " X ", "choice1", "", "choice2", "", "detail0", "Name", "detail1", "Di",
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

func TestEveryCorrectionHasAForm(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Offer("lottery")
	const a, b = "/applicant?round=r&applicant=a", "/applicant?round=r&applicant=b"
	require.NotContains(t, c.get(a).html, `value="undo"`)
	first := c.post(a, "do", "respond", "program", "X", "answer", "decline").hidden(t, "undo", "event_id")
	undo := []string{"do", "undo", "event", "declined", "event_id", first, "note", "Wrong child"}
	requireWords(t, c.post(a, undo...), "That is undone.", "a has been offered a place at X")
	requireWords(t, c.post(a, undo...), "the timeline has changed since")

	requireWords(t, c.post(b, "do", "leave_list", "list", "X"), "They have left the list of X.",
		"back on that waiting list")
	requireWords(t, c.post(b, "do", "rescind", "note", " "), "the note is blank")
	requireWords(t, c.post(b, "do", "rescind", "note", "False address"), "The offer is taken back.")
	requireWords(t, c.post(b, "do", "rename_applicant", "new", "bo", "note", "Slip"), "The id is changed.",
		"renamed, from b")
	require.Regexp(t, `application of .*a.* application of .*bo.* application of .*c`, c.get("/letters?id=1").words())

	requireWords(t, c.post("/run?id=1", "do", "reopen_offers", "respond_by", "2099-01-01T12:00", "note", "Forgot"),
		"Offers with the new deadline: 1.")
	o.Exec(`SET LOCAL matchday.erasing = on;
		UPDATE matchday_private.offers SET respond_by = now() WHERE applicant = 'a'`)
	requireWords(t, c.post(a, "do", "reopen_offers", "run_id", c.get(a).hidden(t, "reopen_offers", "run_id"),
		"respond_by", "2099-01-02T12:00", "note", "In hospital"), "The offer is open again.")
	requireWords(t, c.post("/run?id=1", "do", "recall_offers", "note", "Wrong run"), "Offers recalled:", "not official")
	requireWords(t, c.get("/letters?id=1"), "run 1 is not official, so it has no letters")

	requireWords(t, c.post("/program?round=r&program=Y", "do", "rename_program", "new", "Z", "note", "Slip"),
		"Z 1 seats")
	const z = "/program?round=r&program=Z"
	requireWords(t, c.post(z, "do", "close_program", "note", "Flooded"), "It was closed by an officer.")
	requireWords(t, c.get("/round?round=r"), "Z was closed by an officer.", "Program closed: Z Flooded",
		"Program renamed: Y to Z", "Offers recalled: run 1 Wrong run")
	require.NotContains(t, c.post(z, "do", "open_program").words(), "was closed")
}

func TestLettersAndDownloadsKeepTextAsText(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`INSERT INTO matchday.applicant_details
		VALUES ('r', 'a', 'Place', '=1+1', 1), ('r', 'c', '@Name', '<b>Cy', 0)`)
	o.Exec(`SELECT matchday.make_offers($1, '2099-03-16 12:00Z')`, o.Run("'r', 'lottery'"))
	c := o.signedIn("matchday_auditor")
	sent := c.get("/letters.csv?id=1")
	require.Equal(t, `attachment; filename=letters-run-1.csv`, sent.Header.Get("Content-Disposition"))
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(sent.html, "\ufeff"))).ReadAll()
	require.NoError(t, err)
	require.Equal(t, [][]string{
		{"applicant", "place", "respond_by", "letter", "'@Name", "Place (kept)"},
		{
			"a", "X", "Monday 16 March 2099 at 12:00 (UTC)",
			"X: " + o.Text(`SELECT reason FROM matchday.standing('r', 'a')`), "", "'=1+1",
		},
	}, records[:2])
	require.Len(t, records, 4)
	require.Contains(t, c.get("/letters?id=1&all=1").html, "&lt;b&gt;Cy")
	todays := c.get("/letters?round=r")
	require.Equal(t, 2, strings.Count(todays.html, `class="letter"`), "c had no event today")
	requireWords(t, todays, "Run 1 became official on this day")
	requireWords(t, c.get("/letters?round=r&day=2001-01-01"), "There are none.")
	requireWords(t, c.get("/letters?round=r&day=soon"), `the day is "soon"`)

	book, err := excelize.OpenReader(strings.NewReader(c.get("/download?id=1&as=workbook").html))
	require.NoError(t, err)
	require.Contains(t, book.GetSheetList(), "offers")
	require.Contains(t, c.get("/download?id=1&as=report").html, "2 of 3 applicants have a place")
	for _, page := range []string{"/download?id=1&as=allocations", "/download?id=1&as=pdf", "/download?id=9&as=csv"} {
		refused := c.get(page)
		require.Equal(t, http.StatusNotFound, refused.StatusCode, page)
		require.Empty(t, refused.Header.Get("Content-Disposition"), page)
	}
	require.Contains(t, c.get("/report?id=1").html,
		`applicant=c&amp;round=r"><bdi>c</bdi></a> <bdi class="quiet">&lt;b&gt;Cy`)
}

func TestTwoRunsSideBySideAndADeadlineInWords(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Run("'r', 'lottery'")
	o.Exec(`UPDATE matchday.programs SET capacity = 2 WHERE program = 'X';
		INSERT INTO matchday.applicant_details VALUES ('r', 'c', 'Name', 'Cy');
		INSERT INTO matchday.season_rules VALUES ('r', 'Europe/London')`)
	o.Run("'r'")
	requireWords(t, c.get("/compare?id=2&other=1"), "Method lottery two_stage", "Placed 2 3",
		"c Cy gained – Y")
	requireWords(t, c.get("/choices-won?id=2&other=1"), "1st choice 1 3 2nd choice 1 0 No place 1 0")
	require.NotContains(t, c.get("/offers?id=2").html, `value="make_offers"`, "the deadline is seen in words first")
	requireWords(t, c.get("/offers?id=2&respond_by=2099-07-01T00:00"),
		"before Wednesday 1 July 2099 at 00:00 (Europe/London time), which is in", "That is months away")
	requireWords(t, c.get("/offers?id=2&respond_by="+time.Now().AddDate(0, 0, 14).Format(time.DateOnly)+"T00:00"),
		"the very start of the day")
	requireWords(t, c.get("/round?round=r"), o.Rows(`SELECT method, summary FROM matchday.methods`)...)
}

func TestTheChartOfNightsHasAnAxisAndCountsAColumnThatPassesIt(t *testing.T) {
	t.Parallel()
	season := sqltest.Season{DB: sqltest.WithWorker(t)}
	season.Load("r", testround.Parse("a: X; b: X; c: X; d: X; e: X; f: X; X[5]: a b c d e f"))
	season.Offer("lottery")
	season.Exec(`SELECT matchday.respond('r', 'a', 'X', 'decline')`)
	season.Offer("waitlist")
	page := open(t, season, console.Config{}).signedIn("matchday_auditor").get("/round?round=r").html
	require.Regexp(t, `class="tick"[^>]*y="100.0%"[^>]*>0<.*class="tick"[^>]*y="0.0%"[^>]*>1<.*class="count"[^>]*>5<`,
		page)
}

func TestOnlyAnOfficerMayEditOrCorrect(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Offer("lottery")
	o.Exec(`SELECT matchday.respond('r', 'a', 'X', 'accept'), matchday.schedule('r', '02:30')`)
	event := o.Text(`SELECT matchday.undoable_event('r', 'a')`)
	const everything = `SELECT (SELECT count(*) FROM matchday.timeline), (SELECT count(*) FROM matchday.schedules),
		(SELECT sum(capacity) FROM matchday.programs), (SELECT count(*) FROM matchday.season_rules)`
	before := o.Text(everything)
	officer := o.signedIn("matchday_officer")
	for _, page := range slices.Concat(everyPage, officersPages) {
		require.Equal(t, http.StatusOK, officer.get(page).StatusCode, page)
	}
	draft := officer.upload("", "r", "form.csv", "Name,Choice 1\na,X").Request.URL.RequestURI()
	for _, role := range []string{"matchday_auditor", "matchday_reader", "matchday_portal"} {
		c := o.signedIn(role)
		for _, page := range append(officersPages, draft, strings.Replace(draft, "draft", "plan", 1),
			strings.Replace(draft, "draft", "reading", 1)) {
			require.Equal(t, http.StatusForbidden, c.get(page).StatusCode, "%s %s", role, page)
		}
		for page, forms := range map[string]string{
			"/": "sample", draft: "settle write_plan forget_plan load discard", "/policy?round=r": "edit_policy",
			"/application?round=r": "edit_application", "/season?round=r": "edit_season_rules schedule unschedule",
			"/program?round=r&program=X":     "edit_program close_program open_program rename_program",
			"/applicant?round=r&applicant=a": "undo rescind rename_applicant reopen_offers",
			"/run?id=1":                      "recall_offers reopen_offers",
		} {
			for form := range strings.FieldsSeq(forms) {
				refused := c.post(page, "do", form, "note", "x", "new", "x", "capacity", "5", "event_id", event)
				require.Equal(t, http.StatusForbidden, refused.StatusCode, "%s %s", role, form)
			}
		}
		require.Equal(t, http.StatusForbidden, c.upload("", "s", "form.csv", "x").StatusCode, role)
	}
	require.Equal(t, before, o.Text(everything))
	require.Len(t, o.onDisk(), 1)
	require.Equal(t, http.StatusNotFound, o.signedIn("matchday_officer").get(draft).StatusCode,
		"it is another's upload")
}
