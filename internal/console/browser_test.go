package console_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/browsertest"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// A typist uses a browser by its keyboard alone.
type typist struct {
	*browsertest.Browser
	*office
}

func (o *office) typist(role string) (typist, string) {
	k, login := typist{Browser: browsertest.Start(o.t), office: o}, o.hire(role)
	k.Do(chromedp.Navigate(o.address))
	k.awaitText("Sign in")
	k.tabTo("Login").press(login + kb.Tab + password + kb.Enter).awaitText("Rounds")
	return k, login
}

func (k typist) press(keys string) typist {
	k.Do(chromedp.KeyEvent(keys))
	return k
}

// These are expressions in JavaScript.
const (
	// nameOf is a function that returns the name which a screen reader would give to an element.
	nameOf  = `(e => e === document.body ? "" : e.ariaLabel || (e.labels?.[0] ?? e).innerText.trim())`
	focused = nameOf + `(document.activeElement)`
	// controls are the elements that the keyboard should reach.
	controls = `[...document.querySelectorAll("a, button, select, summary, textarea, input:not([type=hidden])")]
		.filter(control => !control.matches(":disabled"))`
)

// tabTo presses Tab until the name of the focused control starts with the given text.
func (k typist) tabTo(name string) typist {
	k.t.Helper()
	for presses := 0; !strings.HasPrefix(browsertest.Get[string](k.Browser, focused), name); presses++ {
		require.Less(k.t, presses, 80, "the keyboard never reaches %q", name)
		k.press(kb.Tab)
	}
	return k
}

func (k typist) follow(name, toText string) {
	k.t.Helper()
	k.tabTo(name).press(kb.Enter).awaitText(toText)
}

// awaitText waits until the page shows some text. It ignores errors, which occur while one page replaces another.
func (k typist) awaitText(want string) {
	k.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		text, _ := chromedp.Run(k.Context, chromedp.Evaluate[string](
			`document.readyState === "complete" ? document.body.innerText.replace(/\s+/g, " ") : ""`))
		if strings.Contains(text, want) {
			return
		}
		require.True(k.t, time.Now().Before(deadline), "never shown: %q in %q", want, text)
	}
}

func TestFromADeclineToTheNextFamilysOfferByKeyboard(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	o := open(t, db.Season(chain), console.Config{})
	o.Exec(`INSERT INTO matchday.applicant_details
		VALUES ('r', 'a', 'Name', 'First family'), ('r', 'c', 'Name', 'Third family')`)
	o.Offer("lottery")
	stop()
	k, login := o.typist("matchday_officer")

	k.tabTo("Find an applicant").press("first" + kb.Enter).awaitText("a First family")
	k.follow("a", "a has been offered a place at X")
	k.tabTo("Accept, and give up").press(kb.ArrowDown + kb.ArrowDown + kb.Tab + "By telephone" + kb.Enter)
	k.awaitText("The offer at X is declined.")
	require.Equal(t, login+" By telephone",
		o.Text(`SELECT recorded_by, note FROM matchday.timeline WHERE event = 'declined'`))

	k.follow("r", "The checks find nothing wrong.")
	k.follow("Start a run", "Queued")
	db.Work(jobs.Config{})
	k.awaitText("b moved up Y X")
	k.awaitText("Passed when this page was made")
	k.follow("See the offers", "c Third family offered – Y")
	k.follow("Go on", "The offers have no deadline.")
	k.follow("Make the offers", "Offers made: 2.")
	k.tabTo("Find an applicant").press("third" + kb.Enter).awaitText("c Third family")
	k.follow("c", "c has been offered a place at Y")
	require.Equal(t, "b X, c Y", o.Seats())
}

// unreached presses Tab through a page, and returns the controls that it missed or that have no name.
func (k typist) unreached() []string {
	count := browsertest.Get[int](k.Browser, `
		document.querySelectorAll("details").forEach(d => d.open = true);
		addEventListener("focusin", event => event.target.reached = `+focused+` !== "");
		`+controls+`.length`)
	k.press(strings.Repeat(kb.Tab, count))
	// A date has a stop for each of its fields, so a page may need more presses than it has controls.
	const mostExtraPresses, pressesAtOnce = 40, 5
	for extra := 0; ; extra += pressesAtOnce {
		missed := browsertest.Get[[]string](k.Browser,
			controls+`.filter(c => !c.reached && !c.matches("[type=radio]:not([required])")).map(c => c.outerHTML)`)
		if len(missed) == 0 || extra == mostExtraPresses {
			return missed
		}
		k.press(strings.Repeat(kb.Tab, pressesAtOnce))
	}
}

func TestEveryPageOnAPhoneWithNamesThatLookLikeMarkup(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	const name = browsertest.Markup
	db := sqltest.WithWorker(t)
	entries := []testround.Entry{
		{Applicant: name, Program: name, Rank: 1}, {Applicant: "b" + name, Program: name, Rank: 2},
	}
	db.Load(name, testround.Round{
		Programs: []testround.Program{{Name: name, Capacity: 1}}, Choices: entries, Priorities: entries,
		Reserves: []testround.Reserve{{Program: name, Category: name, Seats: 1}},
		Members:  []testround.Member{{Applicant: name, Category: name}, {Applicant: "c" + name, Category: name}},
	})
	db.Exec(`INSERT INTO matchday.applicant_details VALUES ($1, $1, $1, $1)`, name)
	db.Exec(`SELECT matchday.make_offers($1)`, db.Succeeds(db.Int(`SELECT matchday.submit($1, seed => $1)`, name)))
	db.Exec(`SELECT matchday.extend_offer($1, $1, '2099-01-01', $1)`, name)
	db.Exec(`UPDATE matchday.programs SET capacity = 2`)
	db.Succeeds(db.Int(`SELECT matchday.submit($1, 'waitlist')`, name))
	o := open(t, sqltest.Season{DB: db}, console.Config{})
	query := "?" + url.Values{
		"round": {name}, "program": {name}, "applicant": {name}, "q": {name[:9]}, "id": {"2"}, "other": {"1"},
	}.Encode()

	for role, pages := range map[string]string{
		"matchday_officer": "/ /round /search /program /applicant /appeal /run /offers /compare /application /policy " +
			"/season /upload",
		"matchday_auditor": "/round /applicant /run /program /policy /season",
		"matchday_reader":  "/ /round /search /program /applicant /appeal",
	} {
		k, _ := o.typist(role)
		k.Do(chromedp.EmulateViewport(360, 740))
		for page := range strings.FieldsSeq(pages) {
			k.Do(chromedp.Navigate(o.address+page+query), chromedp.WaitNotPresent(".waiting"))
			k.awaitText(name)
			require.Equal(t, 1,
				browsertest.Get[int](k.Browser, `document.querySelectorAll("img, script").length`), page)
			require.Empty(t, k.unreached(), page)
			require.Zero(t, k.Spill(), page)
			if role != "matchday_officer" {
				require.Equal(t, "Sign out", browsertest.Get[string](k.Browser,
					`[...document.querySelectorAll("form[method=post] button")].map(b => b.innerText).join()`), page)
			}
		}
		for _, request := range k.Requests() {
			require.Regexp(t, "^"+o.address+"/", request)
			require.NotContains(t, request, "/leak")
		}
	}
}
