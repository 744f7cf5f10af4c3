package console_test

import (
	"bufio"
	"bytes"
	"fmt"
	"html"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

// upload sends files, given as alternating names and contents, and returns the page once they have been read.
func (c *client) upload(query, round string, files ...string) answer {
	return c.await(c.sendFiles(query, round, files...))
}

func (c *client) sendFiles(query, round string, files ...string) answer {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	require.NoError(c.t, form.WriteField("token", c.token))
	require.NoError(c.t, form.WriteField("round", round))
	for file := range slices.Chunk(files, 2) {
		part, err := form.CreateFormFile("files", file[0])
		require.NoError(c.t, err)
		_, err = io.WriteString(part, file[1])
		require.NoError(c.t, err)
	}
	require.NoError(c.t, form.Close())
	return c.send(http.MethodPost, "/upload"+query, body.String(), "Content-Type", form.FormDataContentType())
}

// await reloads a draft's page until its work has ended.
func (c *client) await(shown answer) answer {
	for strings.Contains(shown.html, `data-fragment="/reading`) {
		shown = c.get(shown.Request.URL.RequestURI())
	}
	return shown
}

var version = regexp.MustCompile(`name="version" value="(\d+)"`)

// onDraft posts one of the forms on a draft's page, and waits for the work that it starts.
func (c *client) onDraft(shown answer, form string, fields ...string) answer {
	return c.await(c.post(shown.Request.URL.RequestURI(),
		append(fields, "do", form, "version", version.FindStringSubmatch(shown.html)[1])...))
}

// menu returns the field and the value to post in order to select an option in the menu with this label.
func (a answer) menu(t *testing.T, label, option string) []string {
	t.Helper()
	quote := func(text string) string { return regexp.QuoteMeta(html.EscapeString(text)) }
	pattern := regexp.MustCompile(`<select name="([^"]*)" aria-label="` + quote(label) + `">.*?` +
		`<option value="([^"]*)"[^>]*>` + quote(option) + `<`)
	match := pattern.FindStringSubmatch(a.html)
	require.NotNil(t, match, "%s: %s", label, option)
	return match[1:]
}

func (o *office) onDisk() []string {
	folders, err := filepath.Glob(filepath.Join(o.uploads, "*"))
	require.NoError(o.t, err)
	return folders
}

func (o *office) awaitEmptyDisk() {
	require.Eventually(o.t, func() bool { return len(o.onDisk()) == 0 }, time.Minute, 5*time.Millisecond)
}

func emptyOffice(t *testing.T, config console.Config) (*office, *client) {
	o := open(t, sqltest.Season{DB: sqltest.New(t)}, config)
	return o, o.signedIn("matchday_officer")
}

const (
	seats  = "program,capacity\nOak,1\nElm,1\n"
	aSheet = "Pupil ID,Name,Choice 1,Backup,Note\n1,Ann,Oak,Elm,1.7\n2,Bob,Oak,,1.3\n"
)

func TestAnUploadIsSettledByAnswersAndMenusAndItsPlanIsOfferedAgain(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{})
	shown := c.upload("", "r", "programs.csv", seats, "form.csv", aSheet)
	requireWords(t, shown, "How do programs rank?", "Programs rank nobody, so all who apply are tied",
		"column D (Backup) names programs", "Pupil ID Name Choice 1 Backup Note 1 Ann Oak Elm 1.7")
	require.NotRegexp(t, `--all-tied|value="load"|`+regexp.QuoteMeta(o.uploads), shown.html)
	requireWords(t, c.onDraft(shown, "load"), "the files are not ready")

	twice := c.onDraft(shown, "settle", slices.Concat(shown.menu(t, "What Name is", "Lottery number"),
		shown.menu(t, "What Note is", "Lottery number"))...)
	requireWords(t, twice, "lottery_number", "give one column")
	require.Equal(t, 2, strings.Count(twice.html, "selected>Lottery number"))

	first := shown
	shown = c.onDraft(shown, "settle", slices.Concat([]string{"answer1", "0"},
		shown.menu(t, "What Name is", "Keep for letters"),
		shown.menu(t, "What Note is", "Programs' rank or score"))...)
	requireWords(t, c.onDraft(first, "settle", "answer0", "0"), "have been read again since")
	requireWords(t, shown, "could run either way")
	shown = c.onDraft(shown, "settle", "answer0", "0")
	requireWords(t, shown, `Applicant "1" wants "Oak" first, then "Elm".`, `Program "Oak" takes "1" (score 1.7) first`)

	shown = c.onDraft(shown, "load", shown.menu(t, "Of the programs' numbers, the best is",
		"The lowest, as with ranks")...)
	requireWords(t, shown, `Program "Oak" takes "2" (1.3) first`)
	require.Empty(t, o.Rows(`TABLE matchday.rounds`), "a menu that was changed is read before anything is loaded")
	require.Contains(t, c.get(strings.Replace(shown.Request.URL.RequestURI(), "draft", "plan", 1)).html,
		`best = "lowest"`)
	requireWords(t, c.onDraft(shown, "load"), "The round is loaded: 2 applicants, 2 programs, 3 choices")
	require.Empty(t, o.onDisk())
	require.Equal(t, "1 Ann, 2 Bob", o.Text(`SELECT applicant, value FROM matchday.applicant_details ORDER BY 1`))

	o.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'late', 'Elm', 1);
		SELECT matchday.offer_by_hand('r', 'late', 'Elm', 'Appeal')`)
	shown = c.upload("?round=r", "", "programs.csv", strings.Replace(seats, "Oak,1", "Oak,30", 1),
		"form.csv", aSheet+"3,Cy,Elm,,2\n")
	requireWords(t, shown, "the plan of this round's last upload", "Applicants who leave with a seat 1 late Elm",
		"Applicants who join 1 3", "Programs: changed 1 Oak : 1 becomes 30")
	o.Exec(`UPDATE matchday.programs SET capacity = 2 WHERE program = 'Elm'`)
	shown = c.onDraft(shown, "load")
	requireWords(t, shown, "Nothing was loaded. The round has been edited since", "Elm : 2 becomes 1")
	require.Equal(t, "r 3", o.Text(`SELECT round, sum(capacity) FROM matchday.rounds
		LEFT JOIN matchday.programs USING (round) GROUP BY 1`))
	requireWords(t, c.onDraft(shown, "load"), "The round is loaded: 3 applicants")

	shown = c.upload("?round=r", "", "programs.csv", seats, "form.csv", aSheet)
	requireWords(t, c.onDraft(shown, "forget_plan"), "How do programs rank?")
	require.Contains(t, c.get("/plan?round=r").html, `keep = "Name"`)
}

func TestALoneFormNeedsOnlyItsSeatsAndATableCanBeGivenAnotherUse(t *testing.T) {
	t.Parallel()
	_, c := emptyOffice(t, console.Config{})
	shown := c.upload("", "r", "form.csv", "Name,Choice 1\nAnn,Oak\nBob,Oak\n")
	answers := []string{"answer0", "0", "answer1", "0"}
	requireWords(t, c.onDraft(shown, "settle", answers...), `the seats of each program are ""`)
	requireWords(t, c.onDraft(shown, "settle", append(answers, "seats", "12")...), "each with a capacity of 12")

	shown = c.upload("", "s", "programs.csv", seats, "choices.csv", "Name,Choice 1\nAnn,Oak\n",
		"applicants.csv", "Pupil,School\nAnn,Elm\n")
	shown = c.onDraft(shown, "settle", "t2", "guaranteed_seats", "unranked", "tied", "unlisted", "last")
	requireWords(t, shown, "applicants.csv: guaranteed seats;", `then "Elm" (not listed)`)
	require.NotContains(t, c.onDraft(shown, "settle", "t2", "").words(), "guaranteed seats;")
}

func TestAPolicyThatWasTypedInIsFollowedByTheNextUpload(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{})
	shown := c.upload("", "r", "programs.csv", seats, "form.csv", "Name,Choice 1\nAnn,Oak\n")
	requireWords(t, c.onDraft(c.onDraft(shown, "settle", "answer0", "1"), "load"), "has no priority groups yet")
	requireWords(t, c.edit("/policy?round=r", "edit_policy",
		"group0", "Siblings", "group2", "sibling", "group3", "distance",
		"measure0", "distance", "measure2", "false"), "Saved.")
	o.Exec(`DELETE FROM matchday.import_plans`)
	shown = c.upload("?round=r", "", "programs.csv", seats,
		"form.csv", "Name,Choice 1,Sibling at,Distance 1 (m)\nAnn,Oak,Oak,850\nBob,Oak,,90\n")
	requireWords(t, c.onDraft(shown, "load"), "the round keeps to its own groups")
	require.Equal(t, "Ann sibling distance 850 Oak 0", o.Text(`
		SELECT applicant, category, measure, value, program, (SELECT count(*) FROM matchday.program_preferences)
		FROM matchday.applicant_categories JOIN matchday.applicant_measures USING (applicant, program)`))
}

func TestTheSampleAndTheBlanksLoad(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{})
	requireWords(t, c.get("/"), "Try the sample", "Start from a blank workbook")
	requireWords(t, c.onDraft(c.await(c.post("/", "do", "sample")), "load"), "120 applicants, 7 programs")

	for kind, rows := range map[string]map[string][]string{
		"ranks": {"program_preferences": {"Oak", "007", "1"}, "applicant_preferences": {"007", "Ann", "Oak"}},
		"policy": {
			"priority_groups":       {"Siblings", "sibling", "distance"},
			"applicant_preferences": {"007", "Ann", "Oak", "", "", "Oak", "850"},
		},
	} {
		book, err := excelize.OpenReader(strings.NewReader(c.get("/blank?for=" + kind).html))
		require.NoError(t, err)
		rows["programs"] = []string{"Oak", "1"}
		for sheet, row := range rows {
			require.NoError(t, book.SetSheetRow(sheet, "A2", &row))
		}
		filled, err := book.WriteToBuffer()
		require.NoError(t, err)
		requireWords(t, c.onDraft(c.upload("", kind, "mine.xlsx", filled.String()), "load"), "loaded: 1 applicants")
	}
	require.Equal(t, "007 distance 850 Oak",
		o.Text(`SELECT applicant, measure, value, program FROM matchday.applicant_measures`))
}

func TestUploadsAreGuarded(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{})
	for want, files := range map[string][]string{
		"no table was chosen":                {"plan.toml", ""},
		"not a kind of file that is read":    {"programs.csv", seats, "round.pdf", "x"},
		"cannot be a file's name here":       {".hidden.csv", "x"},
		"is the second of its name":          {"a.csv", "x", "A.csv", "x"},
		"mine.toml cannot be read as a plan": {"a.csv", "x", "mine.toml", "[programs"},
	} {
		refused := c.upload("", "kept", files...)
		requireWords(t, refused, want)
		require.Contains(t, refused.html, `value="kept"`)
	}
	requireWords(t, c.upload("", " ", "a.csv", "x"), "give the round a name")
	token := c.token
	c.token = "another"
	require.Equal(t, http.StatusForbidden, c.upload("", "r", "a.csv", "x").StatusCode)
	require.Equal(t, http.StatusUnauthorized, o.stranger().upload("", "r", "a.csv", "x").StatusCode)
	c.token = token
	require.Equal(t, http.StatusForbidden,
		c.send(http.MethodPost, "/upload", "", "Sec-Fetch-Site", "cross-site").StatusCode)
	require.Equal(t, http.StatusBadRequest, c.upload("", "a\x00", "a.csv", "x").StatusCode)
	require.Empty(t, o.onDisk())

	// The refusal comes before any of the body has been sent.
	conn, err := net.Dial("tcp", strings.TrimPrefix(o.address, "http://"))
	require.NoError(t, err)
	defer conn.Close()
	fmt.Fprintf(conn, "POST /upload HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", 102<<20)
	status, err := bufio.NewReader(conn).ReadString('\n')
	require.NoError(t, err)
	require.Contains(t, status, "413")

	outside := filepath.Join(t.TempDir(), "programs.csv")
	require.NoError(t, os.WriteFile(outside, []byte("program,capacity\nSecret,1\n"), 0o600))
	shown := c.upload("", "r", `..\..\form.csv`, aSheet, "other.csv", seats,
		"plan.toml", fmt.Sprintf("[programs]\nfile = %q", outside))
	requireWords(t, shown, "form.csv, other.csv", "which is not among the files")
	require.NotContains(t, shown.html, "Secret")
	requireWords(t, c.onDraft(shown, "write_plan", "plan", "[programs"), "write each setting once", "[programs")

	c.upload("", "second", "a.csv", "x")
	c.upload("", "third", "a.csv", "x")
	requireWords(t, c.upload("", "fourth", "a.csv", "x"), "you have 3 unfinished uploads", "Your files for second")
	requireWords(t, c.post(shown.Request.URL.RequestURI(), "do", "discard"), "The files are deleted.")
	requireWords(t, c.get(shown.Request.URL.RequestURI()), "this upload has ended")
	c.post("/sign-out")
	o.awaitEmptyDisk()
	require.NotRegexp(t, "form.csv|kept|Ann", o.log.String())
}

func TestAnIdleUploadEndsThoughItsSignInGoesOn(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{IdleFor: 3 * time.Second})
	c.upload("", "r", "a.csv", "x")
	require.Len(t, o.onDisk(), 1)
	require.Eventually(t, func() bool {
		c.get("/")
		return len(o.onDisk()) == 0
	}, time.Minute, 100*time.Millisecond)
	requireWords(t, c.get("/"), "Sign out")
}

func TestOnlyTwoUploadsAreReadAtOnce(t *testing.T) {
	t.Parallel()
	o, c := emptyOffice(t, console.Config{})
	obstacle := o.Begin(`LOCK matchday.priority_groups`) // the first table that reading an upload queries
	for _, round := range []string{"first", "second"} {
		requireWords(t, c.sendFiles("", round, "programs.csv", seats), "Reading the files")
	}
	third := c.sendFiles("", "third", "programs.csv", seats)
	requireWords(t, third, "Waiting for other uploads to be read")
	require.NoError(t, obstacle.Commit(t.Context()))
	requireWords(t, c.await(third), "This table holds")
}

func TestTwoTablesCanChangePlaces(t *testing.T) {
	t.Parallel()
	_, c := emptyOffice(t, console.Config{})
	shown := c.upload("", "r", "programs.csv", seats,
		"applicant_preferences.csv", "applicant,program,rank\nAnn,Oak,1\nAnn,Elm,2\n",
		"program_preferences.csv", "applicant,program,rank\nAnn,Oak,2\nAnn,Elm,1\n")
	requireWords(t, c.onDraft(shown, "settle", "t1", "program_preferences", "t2", "applicant_preferences"),
		`Applicant "Ann" wants "Elm" (1) first`)
}
