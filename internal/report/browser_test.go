package report_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/browsertest"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestThePageInABrowser(t *testing.T) {
	t.Parallel()
	const markup = browsertest.Markup
	b, db := browsertest.Start(t), sqltest.WithWorker(t)
	entries := []testround.Entry{
		{Applicant: "a" + markup, Program: markup, Rank: 1}, {Applicant: "b" + markup, Program: markup, Rank: 2},
	}
	programs := []testround.Program{{Name: markup, Capacity: 1}}
	db.Load(markup, testround.Round{Programs: programs, Choices: entries, Priorities: entries})
	db.Succeeds(db.Int(`SELECT matchday.submit($1)`, markup))
	db.Exec(`UPDATE matchday.program_preferences SET rank = -rank`)
	html := render(t, db, db.Succeeds(db.Int(`SELECT matchday.submit($1, 'largest', seed => $1)`, markup)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write([]byte(html))
	}))
	defer server.Close()

	b.Do(chromedp.Navigate(server.URL))
	require.Contains(t, browsertest.Get[string](b, `document.body.innerText`), "a"+markup)
	require.Zero(t, browsertest.Get[int](b, `document.querySelectorAll("img, script").length`))
	require.Zero(t, b.Spill())
	require.Equal(t, 6, browsertest.Get[int](b,
		`[...document.querySelectorAll(".chart .bar rect")]
			.filter(bar => bar.getBoundingClientRect().width > 10).length`))
	printed, err := chromedp.Run(b.Context, chromedp.PrintToPDF())
	require.NoError(t, err)
	require.Regexp(t, `/Count [12]\b`, string(printed), "a small round prints on a page or two")
	require.Equal(t, []string{server.URL + "/"}, b.Requests())
}
