// Package browsertest drives headless Chromium in tests.
package browsertest

import (
	"context"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"example.com/matchday/store/testdb"
)

// Markup is a name for testing HTML escaping. If a page fails to escape it, it loads an image and runs a script.
const Markup = `"><img src=/leak onerror="document.title='ran'"><script>document.title='ran'</script>`

// A Browser has one tab, and can reach only this machine's loopback. Its methods fail the test on any error.
type Browser struct {
	Context context.Context
	t       *testing.T

	mutex                sync.Mutex
	requests, violations []string
}

// Start launches Chromium for one test. If Chromium is not installed, it skips or fails the test as [testdb.Need] does.
func Start(t *testing.T) *Browser {
	chromium, err := exec.LookPath("chromium")
	testdb.Need(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromium), chromedp.NoSandbox, chromedp.WindowSize(800, 1000),
		chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))...)
	t.Cleanup(cancel)
	b := &Browser{t: t}
	b.Context, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	require.NoError(t, chromedp.Listen(b.Context, func(event any) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		if sent, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(sent.Request.URL, "data:") {
			b.requests = append(b.requests, sent.Request.URL)
		} else if added, ok := event.(*log.EventEntryAdded); ok && added.Entry.Source == log.EntrySourceSecurity {
			b.violations = append(b.violations, added.Entry.Text)
		}
	}))
	return b
}

// Do runs actions.
func (b *Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.Context, actions...))
}

// Get returns the value of an expression in the page.
func Get[Value any](b *Browser, expression string) Value {
	b.t.Helper()
	value, err := chromedp.Run(b.Context, chromedp.Evaluate[Value](expression))
	require.NoError(b.t, err, expression)
	return value
}

// Requests returns every URL that the browser has requested, other than data: URLs. It fails the test if the browser
// has logged a security violation, such as a request that the Content Security Policy blocked.
func (b *Browser) Requests() []string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	require.Empty(b.t, b.violations)
	return slices.Clone(b.requests)
}

// Spill returns the number of pixels by which the page is wider than the window.
func (b *Browser) Spill() int {
	return Get[int](b, `document.documentElement.scrollWidth - document.documentElement.clientWidth`)
}
