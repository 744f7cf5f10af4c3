package console_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestRoundsSayWhatNeedsAttention(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	o := open(t, db.Season(chain), console.Config{})
	c := o.signedIn("matchday_auditor")
	o.Offer("lottery")
	o.Automate()
	require.NotContains(t, c.get("/").html, "attention")
	o.Exec(`DELETE FROM matchday.applicant_preferences WHERE applicant = 'c'`)
	o.Night()
	requireWords(t, c.get("/"), "r In season Next night:", "succeeded",
		"Offers were withheld: matchday.applicant_preferences had 4")
	o.Exec(`DELETE FROM matchday.programs`)
	o.Night()
	stop()
	requireWords(t, c.get("/"), "Run 3 failed : round 'r' cannot be matched", "No worker is alive")
	requireWords(t, c.get("/checks?round=r"), "Error: unknown program")
}

func TestAnOfficersFormsAndTheirRefusals(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Exec(`SELECT matchday.schedule('r', '02:30', 'Europe/Berlin')`)
	require.Regexp(t, `(?s)value="submit".{0,200}method &#39;best&#39; is unknown.*value="kept"`,
		c.post("/round?round=r", "do", "submit", "method", "best", "seed", "kept").html)
	requireWords(t, c.post("/round?round=r", "do", "submit", "method", "lottery"), "Run 1 is queued.")
	o.Succeeds(1)
	requireWords(t, c.post("/run?id=1", "do", "publish"), "now the official result")
	requireWords(t, c.get("/program?round=r&program=Y"), "b placed", "Position Applicant 1 c")

	o.Exec(`UPDATE matchday.program_preferences SET rank = -rank WHERE program = 'Y'`)
	o.Run("'r'")
	requireWords(t, c.get("/run?id=2"), "1 gained 1 lost", "b lost Y – c gained – Y")
	requireWords(t, c.post("/offers?id=2", "do", "make_offers"), "run 1 has become official since")
	requireWords(t, c.post("/offers?id=2", "do", "make_offers", "against", "1", "respond_by", "2001-01-01T00:00"),
		"which has passed")
	requireWords(t, c.post("/offers?id=2", "do", "make_offers", "against", "1", "respond_by", "soon"),
		`the deadline is "soon"`)
	o.Exec(`SELECT matchday.withdraw('r', 'a')`)
	requireWords(t, c.get("/offers?id=2"), "c offered – Y a skipped – X")
	requireWords(t, c.post("/offers?id=2", "do", "make_offers", "against", "1"), "Offers made: 1.")

	const page = "/applicant?round=r&applicant="
	requireWords(t, c.post(page+"c", "do", "extend_offer", "respond_by", "2099-07-01T12:00", "zone", "Europe/Berlin"),
		"extended: Y , to be answered before 1 Jul 2099, 12:00 CEST")
	require.Equal(t, "t", o.Text(`SELECT respond_by = '2099-07-01 10:00Z' FROM matchday.offers`))
	requireWords(t, c.get("/round?round=r"), "1 open 0 accepted", "1 Jul 2099, 12:00 CEST 1", "X 1 0 0 1 1 Y 1 1 0 0 1")
	requireWords(t, c.post(page+"b", "do", "offer_by_hand", "program", "Y"), "the note is blank")
	requireWords(t, c.post(page+"a", "do", "reinstate"), "back on the lists")
	requireWords(t, c.post(page+"a", "do", "offer_by_hand", "program", "Y", "note", "Twin"), "passes over 1",
		"passing over 1 Twin")
	requireWords(t, c.post(page+"b&program=X", "do", "respond", "answer", "accept"), "'b' has had no offer at 'X'")
}

func TestAnOfficerConfirmsEachProblemBeforeOffering(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Offer("lottery")
	o.Exec(`UPDATE matchday.programs SET capacity = 300 WHERE program = 'X'`)
	o.Run("'r', 'waitlist'")
	c := o.signedIn("matchday_officer")
	requireWords(t, c.get("/offers?id=2"), "had 1 seats for 'X' in run 1, which was offered, and 300 in run 2")
	offer := func(confirmed ...string) answer {
		return c.post("/offers?id=2", append([]string{"do", "make_offers", "against", "1"}, confirmed...)...)
	}
	requireWords(t, offer(), "no offer was made, because this was not confirmed")
	o.Exec(`UPDATE matchday.programs SET capacity = 2 WHERE program = 'Y'`)
	requireWords(t, offer("confirmed", "seats_leapt"), "not confirmed: run 2 is out of date")
	require.Equal(t, "a X, b Y", o.Seats())
	requireWords(t, offer("confirmed", "seats_leapt", "confirmed", "stale_run"), "Offers made: 2.")
}

func TestAnOfferByHandLeavesAPublishedResultInView(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`SELECT matchday.publish($1)`, o.Run("'r'"))
	o.Exec(`SELECT matchday.offer_by_hand('r', 'b', 'X', 'Appeal')`)
	c := o.signedIn("matchday_officer")
	requireWords(t, c.get("/program?round=r&program=X"), "a placed b not yet answered")
	requireWords(t, c.get("/program?round=r&program=Y"), "Who holds a seat Nobody.")
	requireWords(t, c.get("/run?id=1"), "See the offers that it would make")
}

func TestAProgramByReserve(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, "a: X; b: X; c: X; d: X; X[3]: a b c d"), console.Config{})
	o.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'g', 'X');
		INSERT INTO matchday.applicant_categories VALUES ('r', 'c', 'near'), ('r', 'd', 'near')`)
	c := o.signedIn("matchday_auditor")
	requireWords(t, c.get("/program?round=r&program=X"), "g guaranteed")
	o.Offer("lottery")
	requireWords(t, c.get("/program?round=r&program=X"), "near minimum 1 1 0 0 1",
		"a not yet answered open g not yet answered open c not yet answered near", "1 b 2 d")
	requireWords(t, c.get("/program?round=r&program=X&reserve=near"), "Seat c not yet answered near Waiting",
		"Applicant 1 d")
	require.Equal(t, http.StatusNotFound, c.get("/program?round=r&program=Q").StatusCode)
}

func TestALargeRoundsLatecomersFollowItsSearch(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, "an: X; X: an"), console.Config{})
	o.Run("'r'")
	o.Exec(`SET LOCAL matchday.erasing = on; UPDATE matchday_private.runs SET pairs = 1e6;
		INSERT INTO matchday.applicant_preferences VALUES ('r', 'late', 'X', 1)`)
	c := o.signedIn("matchday_auditor")
	require.Regexp(t, `(?s)applicant=an&.*data-fragment="/latecomers\?q=a&amp;round=r"`,
		c.get("/search?round=r&q=a").html)
	require.Regexp(t, `Letters late$`, c.get("/latecomers?round=r&q=a").words())
	require.Contains(t, c.get("/search?round=r&q=late").html, "applicant=late")
}

func TestSearchAndPages(t *testing.T) {
	t.Parallel()
	season := sqltest.Season{DB: sqltest.New(t)}
	season.Load("r", testround.Chain(120))
	season.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', '50%_(late)', 'P1', 1);
		INSERT INTO matchday.applicant_details
		  VALUES ('r', 'a7', 'First', 'Zoë'), ('r', 'a7', 'Last', 'O’Łuk'), ('r', 'a8', 'First', 'Zoe')`)
	c := open(t, season, console.Config{}).signedIn("matchday_auditor")
	found := func(query string) (ids []string) {
		for _, link := range regexp.MustCompile(`applicant=([^&"]+)`).FindAllStringSubmatch(
			c.get("/search?round=r&"+query).html, -1) {
			ids = append(ids, link[1])
		}
		return ids
	}
	for text, want := range map[string]string{
		"ZOE": "a7 a8", "o'luk, zoë": "a7", "%": "50%25_%28late%29", "(LATE": "50%25_%28late%29", ".": "", `\`: "",
		"a11": "a11 a110 a111 a112 a113 a114 a115 a116 a117 a118 a119",
	} {
		require.Equal(t, want, strings.Join(found("q="+url.QueryEscape(text)), " "), text)
	}
	var everyone []string
	for page, want := range []int{50, 50, 21, 0} {
		ids := found(fmt.Sprint("q=a&applicants=", page+1))
		require.Len(t, ids, want)
		everyone = append(everyone, ids...)
	}
	require.Len(t, slices.Compact(everyone), 121)
	require.Contains(t, c.get("/round?round=r&programs=2").html,
		`href="/round?programs=3&amp;round=r#programs" rel="next"`)
}

func TestSomeoneWhoHasWithdrawnHasNoPublishedSeat(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "ann: X; bo: X; X[2]: ann bo")
	s.Exec(`SELECT matchday.publish($1), matchday.withdraw('r', 'bo')`, s.Run("'r'"))
	page := open(t, s, console.Config{}).signedIn("matchday_auditor").get("/program?round=r&program=X").words()
	require.Contains(t, page, "Applicant State ann placed Waiting list")
}

func TestARunThatBecomesOfficialDuringAPublicationStopsIt(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Run("'r'")
	o.Run("'r'")
	other := o.Begin(`SELECT matchday.publish(1)`)
	answered := make(chan answer)
	go func() { answered <- c.post("/run?id=2", "do", "publish", "against", "") }()
	o.AwaitLockWait()
	require.NoError(t, other.Commit(t.Context()))
	requireWords(t, <-answered, "run 1 has become official since")
	require.Equal(t, "1", o.Text(`SELECT run_id FROM matchday.publications`))
}

func TestADeadlineInAClockChangeIsReadAsSQLReadsIt(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	c := o.signedIn("matchday_officer")
	o.Offer("lottery")
	for typed, zone := range map[string]string{
		"2099-03-08T02:30": "America/New_York", "2099-11-01T01:30": "America/New_York",
		"2099-03-29T02:30": "Europe/Berlin", "2099-10-25T02:30": "Europe/Berlin",
	} {
		c.post("/applicant?round=r&applicant=a", "do", "extend_offer", "respond_by", typed, "zone", zone)
		require.Equal(t, "t", o.Text(`SELECT respond_by = $1::text::timestamptz FROM matchday.offers
			WHERE applicant = 'a'`, typed+" "+zone), typed)
	}
}

func TestARunsPageClaimsWhatItsReportDoes(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, "a: X Y; b: Y; X[2]: (a b); Y[2]: (a b)"), console.Config{})
	o.Exec(`INSERT INTO matchday.minimum_intakes VALUES ('r', 'X', 2)`)
	o.Run("'r', 'best_choices'")
	requireWords(t, o.signedIn("matchday_auditor").get("/run?id=1"), "more than 2 in the programs left open",
		"The choice numbers add up to 3", "No such matching that places as many has a sum below 3")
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
