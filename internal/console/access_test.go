package console_test

import (
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/connect"
	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

// everyPage lists the pages that an auditor may see. A reader may see the first readersPages of them.
var everyPage = []string{
	"/", "/round?round=r", "/search?round=r&q=a", "/program?round=r&program=X", "/applicant?round=r&applicant=a",
	"/appeal?round=r&applicant=a", "/run?id=1", "/offers?id=1", "/checks?round=r", "/progress?id=1", "/report?id=1",
	"/latecomers?round=r&q=a", "/policy?round=r", "/season?round=r", "/compare?id=1&other=1", "/letters?id=1",
	"/letters?round=r", "/letters.csv?id=1", "/download?id=1&as=csv", "/download?id=1&as=workbook",
	"/download?id=1&as=report", "/choices-won?id=1&other=1",
}

const readersPages = 6

// officersPages are the pages that only an officer may see.
var officersPages = []string{"/upload", "/upload?round=r", "/application?round=r", "/application?round=r&applicant=a"}

func TestOnlyACheckedPasswordSignsIn(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c, officer, owner := o.stranger(), o.hire("matchday_officer"), o.Text(`SELECT session_user`)
	for _, attempt := range []struct{ login, password, want string }{
		{officer, "wrong-secret", "did not accept"},
		{"nobody-such", password, "did not accept"},
		{officer, "", "Give both"},
		{"", "", "Give both"},
		{owner, "anything", "without checking its password"},
		{o.hire("trusted, matchday_officer"), password, "without checking its password"},
	} {
		refused := c.signIn(attempt.login, attempt.password)
		require.Equal(t, http.StatusUnauthorized, refused.StatusCode)
		require.Contains(t, refused.words(), attempt.want)
	}
	require.Equal(t, http.StatusUnauthorized, c.get("/enter?token=").StatusCode)
	for _, page := range slices.Concat(everyPage, officersPages, []string{"/draft", "/plan", "/blank?for=ranks"}) {
		require.Equal(t, "/sign-in", c.get(page).Request.URL.Path, page)
	}

	next := c.get("/applicant?round=r&applicant=secret-name").Request.FormValue("next")
	arrived := c.post("/sign-in", "login", officer, "password", password, "next", next)
	require.Contains(t, arrived.words(), "applicant 'secret-name' is not in round 'r'")
	for _, elsewhere := range []string{"/example.invalid", "https://example.invalid", `\example.invalid`} {
		require.Equal(t, o.address+"/",
			c.post("/sign-in", "login", officer, "password", password, "next", elsewhere).Request.URL.String())
	}
	require.Contains(t, o.log.String(), `route="GET /applicant" status=404`)
	require.NotRegexp(t, "secret|nobody-such|"+officer, o.log.String())
}

func TestRepeatedFailuresAreSlowed(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.Season{DB: sqltest.New(t)}, console.Config{})
	c, officer := o.stranger(), o.hire("matchday_officer")
	var refused answer
	for attempts := 0; refused.Response == nil || refused.StatusCode != http.StatusTooManyRequests; attempts++ {
		require.Less(t, attempts, 12)
		refused = c.signIn(officer, "guess")
	}
	require.NotEmpty(t, refused.Header.Get("Retry-After"))
	o.signedIn("matchday_officer")
}

func TestASignInEnds(t *testing.T) {
	t.Parallel()
	season := sqltest.NewSeason(t, chain)
	c := open(t, season, console.Config{}).signedIn("matchday_officer")
	address := c.get("/").Request.URL
	stolen := c.Jar.Cookies(address)
	require.Contains(t, c.post("/sign-out").words(), "Sign in")
	c.Jar.SetCookies(address, stolen)
	require.Equal(t, "/sign-in", c.get("/").Request.URL.Path)

	o := open(t, season, console.Config{IdleFor: 2 * time.Second})
	c, login := o.stranger(), o.hire("matchday_officer")
	c.signIn(login, password)
	o.Await(`SELECT count(*) <= 1 FROM pg_stat_activity WHERE usename = $1`, login) // hire's own connection stays
	require.Contains(t, c.post("/round?round=r", "do", "submit", "method", "lottery").words(),
		"has ended, so nothing was changed")
	require.Zero(t, o.Int(`SELECT count(*) FROM matchday.runs`))
}

func TestAChangedPasswordEndsASignIn(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c, login := o.stranger(), o.hire("matchday_auditor")
	c.signIn(login, password)
	// The console replaces its connections every five minutes. Ending them here saves waiting for that.
	o.Exec(`ALTER ROLE ` + login + ` PASSWORD 'another'`)
	o.Exec(`SELECT pg_terminate_backend(pid, 20000) FROM pg_stat_activity WHERE usename = $1`, login)
	c.get("/")
	require.Contains(t, c.get("/").words(), "Sign in with your own login")
}

func configOf(t *testing.T, url string) console.Config {
	database, err := connect.Config(url)
	require.NoError(t, err)
	return console.Config{Database: database}
}

func TestAChangedPasswordEndsASignInBehindPgBouncer(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	config := configOf(t, db.BehindCheckingPgBouncer())
	// The console replaces its connections every five minutes. Keeping none here saves waiting for that.
	config.Database.AfterRelease = func(*pgx.Conn) bool { return false }
	o := open(t, sqltest.Season{DB: db}, config)
	c, login := o.stranger(), o.hire("matchday_auditor")
	require.Contains(t, c.signIn(login, password).words(), "Sign out")
	o.Exec(`ALTER ROLE ` + login + ` PASSWORD 'another'`)
	require.Contains(t, c.get("/").words(), "no longer accepts this login")
	require.Equal(t, "/sign-in", c.get("/").Request.URL.Path)
}

func TestASignInIsNeverLaxerThanTheURL(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	const refusal = "asked for password authentication, which this console does not allow"
	for required, want := range map[string]string{
		"": "Sign out", "!md5": "Sign out",
		"!password": refusal, "scram-sha-256,md5": refusal, "scram-sha-256": refusal,
	} {
		o := open(t, sqltest.Season{DB: db}, configOf(t, db.URL+"&require_auth="+required))
		require.Contains(t, o.stranger().signIn(o.hire("in_clear, matchday_auditor"), password).words(), want, required)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	require.ErrorContains(t, console.Serve(t.Context(), listener, configOf(t, db.URL+"&require_auth=none")),
		"allows no password")
}

func TestALinkLetsOneBrowserIn(t *testing.T) {
	t.Parallel()
	links := make(chan string, 2)
	o := open(t, sqltest.NewSeason(t, chain), console.Config{ShowLink: func(link string) { links <- link }})
	link, late := strings.TrimPrefix(<-links, o.address), o.stranger()
	require.Equal(t, http.StatusUnauthorized, late.get(link+"A").StatusCode)
	require.Contains(t, o.stranger().get(link).words(), "Not yet run")
	require.Contains(t, late.get(link).words(), "That link has been used")
	require.NotContains(t, late.post("/enter").html, "token=")
	require.Contains(t, late.get(strings.TrimPrefix(<-links, o.address)).words(), "Not yet run")
}

func TestRequestsFromElsewhereOrWithBadFormsAreRefused(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	const page = "/applicant?round=r&applicant=a"
	form := c.form("do", "withdraw")
	for _, test := range []struct {
		status  int
		body    string
		headers []string
	}{
		{http.StatusForbidden, form, []string{"Sec-Fetch-Site", "cross-site"}},
		{http.StatusForbidden, form, []string{"Sec-Fetch-Site", "same-site"}},
		{http.StatusForbidden, form, []string{"Origin", "https://example.invalid"}},
		{http.StatusForbidden, "do=withdraw", nil},
		{http.StatusMisdirectedRequest, form, []string{"Host", "example.invalid"}},
		{http.StatusMisdirectedRequest, form, []string{"Host", "192.0.2.1"}},
		{http.StatusRequestEntityTooLarge, form + "&note=" + strings.Repeat("x", 1<<20), nil},
		{http.StatusBadRequest, form + "&note=%00", nil},
		{http.StatusBadRequest, form + "&note=%ff", nil},
		{http.StatusBadRequest, c.form("do", "publish"), nil},
		{http.StatusBadRequest, "--x\r\nContent-Disposition: form-data; name=note\r\n\r\n\x00\r\n--x--",
			[]string{"Content-Type", "multipart/form-data; boundary=x"}},
	} {
		refused := c.send(http.MethodPost, page, test.body, test.headers...)
		require.Equal(t, test.status, refused.StatusCode, test.headers)
		require.Contains(t, refused.Header.Get("Content-Security-Policy"), "default-src 'none'")
	}
	c.get(page + "&" + form)
	require.Empty(t, o.Rows(`TABLE matchday.timeline`))
	require.Contains(t, c.send(http.MethodPost, page, form, "Origin", o.address).words(),
		"The application is withdrawn.")
}

func TestBehindATLSProxy(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain),
		console.Config{PublicURL: &url.URL{Scheme: "https", Host: "office.invalid"}})
	c := o.stranger()
	c.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	admitted := c.send(http.MethodPost, "/sign-in", c.form("login", o.hire("matchday_auditor"), "password", password),
		"Host", "office.invalid", "Origin", "https://office.invalid")
	require.Regexp(t, `^__Host-matchday=\w+; Path=/; HttpOnly; Secure; SameSite=Lax$`,
		admitted.Header.Get("Set-Cookie"))
}

func TestAnAuditorSeesEverythingAndChangesNothing(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Offer("lottery")
	o.Run("'r', 'waitlist'")
	c := o.signedIn("matchday_auditor")
	for _, page := range append(everyPage, "/run?id=2") {
		shown := c.get(page)
		require.Equal(t, http.StatusOK, shown.StatusCode, page)
		require.NotContains(t, shown.html, `name="do"`, page)
	}
	const everything = `SELECT (SELECT count(*) FROM matchday.timeline), (SELECT count(*) FROM matchday.runs),
		(SELECT count(*) FROM matchday.publications)`
	before := o.Text(everything)
	for page, forms := range map[string]string{
		"/round?round=r": "submit", "/run?id=2": "cancel publish", "/offers?id=2": "make_offers",
		"/applicant?round=r&applicant=a": "respond extend_offer offer_by_hand withdraw reinstate",
	} {
		for form := range strings.FieldsSeq(forms) {
			refused := c.post(page, "do", form, "against", "1", "program", "X", "answer", "decline", "note", "x")
			require.Equal(t, http.StatusForbidden, refused.StatusCode, form)
			require.Contains(t, refused.words(), "permission denied for function "+form)
		}
	}
	require.Equal(t, before, o.Text(everything))
}

func TestAReaderSeesNoDraft(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'secret', 1);
		INSERT INTO matchday.applicant_details VALUES ('r', 'a', 'Name', 'secret')`)
	first, c := o.Run("'r'"), o.signedIn("matchday_reader")
	require.Contains(t, c.get("/").words(), "No result has been published.")
	for _, page := range everyPage[1:] {
		require.Contains(t, []int{http.StatusForbidden, http.StatusNotFound}, c.get(page).StatusCode, page)
	}
	o.Exec(`SELECT matchday.publish($1)`, first)
	o.Apply("secret-a", "X")
	o.Exec(`SELECT matchday.withdraw('r', 'a')`)
	o.Run("'r'")
	require.Contains(t, c.get("/applicant?round=r&applicant=a").words(), "The published result gives a place at X")
	require.Contains(t, c.get("/round?round=r").words(), "X 1 Y 1")
	for index, page := range everyPage {
		shown := c.get(page)
		require.Equal(t, index < readersPages, shown.StatusCode == http.StatusOK, page)
		require.NotRegexp(t, "secret|ithdraw|Run 2", shown.words(), page)
	}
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
