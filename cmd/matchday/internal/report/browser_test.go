package report_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/sqltest"
	"example.com/matchday/internal/testround"
	"example.com/matchday/store/testdb"
)

func TestThePageInABrowser(t *testing.T) {
	t.Parallel()
	chromium, err := exec.LookPath("chromium")
	testdb.Need(t, err)

	const markup = `"><img src=/leak onerror="document.title='ran'"><script>document.title='ran'</script>`
	db := sqltest.WithWorker(t)
	entries := []testround.Entry{{Applicant: "a" + markup, Program: markup, Rank: 1}, {Applicant: "b" + markup, Program: markup, Rank: 2}}
	db.Load(markup, testround.Round{Programs: []testround.Program{{Name: markup, Capacity: 1}}, Choices: entries, Priorities: entries})
	db.Succeeds(db.Int(`SELECT matchday.submit($1)`, markup))
	db.Exec(`UPDATE matchday.program_preferences SET rank = -rank`)
	html := render(t, db, db.Succeeds(db.Int(`SELECT matchday.submit($1, 'largest', seed => $1)`, markup)))
	server := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, _ *http.Request) { _, _ = response.Write([]byte(html)) }))
	defer server.Close()

	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.NoSandbox,
		chromedp.WindowSize(800, 1000), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()

	var (
		mutex    sync.Mutex
		requests []string
	)
	require.NoError(t, chromedp.Listen(ctx, func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(sent.Request.URL, "data:") {
			mutex.Lock()
			defer mutex.Unlock()
			requests = append(requests, sent.Request.URL)
		}
	}))
	require.NoError(t, chromedp.Do(ctx, chromedp.Navigate(server.URL)))
	seen, err := chromedp.Run(ctx, chromedp.Evaluate[struct {
		Text                  string
		Injected, Bars, Spill int
	}](`({
		Text: document.body.innerText,
		Injected: document.querySelectorAll("img, script").length,
		Bars: [...document.querySelectorAll(".chart .bar")].filter(bar => bar.offsetWidth > 10).length,
		Spill: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	})`))
	require.NoError(t, err)
	printed, err := chromedp.Run(ctx, chromedp.PrintToPDF())
	require.NoError(t, err)

	mutex.Lock()
	defer mutex.Unlock()
	require.Equal(t, []string{server.URL + "/"}, requests)
	require.Contains(t, seen.Text, "a"+markup)
	require.Zero(t, seen.Injected)
	require.Zero(t, seen.Spill)
	require.Equal(t, 6, seen.Bars)
	require.Regexp(t, `/Count [12]\b`, string(printed), "a small round prints on a page or two")
}
