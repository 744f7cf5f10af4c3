package console_test

import (
	"cmp"
	"html"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

// password is the password that sqltest gives every login.
const password = "test"

var authentication sync.Once

// requirePasswords rewrites the test server's pg_hba.conf to check every login's password with SCRAM. The exceptions
// are the owner and members of the role trusted, who need none, and members of in_clear, who send it unencrypted.
func requirePasswords(db *sqltest.DB) {
	authentication.Do(func() {
		db.Exec(`CREATE ROLE trusted; CREATE ROLE in_clear; DO $$ BEGIN EXECUTE format($copy$COPY (VALUES
			('local all %1$I trust'), ('host all %1$I all trust'),
			('local all +trusted trust'), ('host all +trusted all trust'),
			('local all +in_clear password'), ('host all +in_clear all password'),
			('local all all scram-sha-256'), ('host all all all scram-sha-256')) TO %2$L$copy$,
			session_user, current_setting('hba_file')); END $$`)
		before := db.Text(`SELECT pg_conf_load_time()`)
		db.Exec(`SELECT pg_reload_conf()`)
		db.Await(`SELECT pg_conf_load_time() > $1`, before)
	})
}

// An office is a running console and its database.
type office struct {
	sqltest.Season
	t                *testing.T
	address, uploads string
	log              sqltest.Buffer
}

// chain is a round in which a decline by a moves b up to X, which frees Y for c.
const chain = "a: X; b: X Y; c: Y; X: a b; Y: b c"

func open(t *testing.T, season sqltest.Season, config console.Config) *office {
	requirePasswords(season.DB)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	o := &office{Season: season, t: t, address: "http://" + listener.Addr().String()}
	config.Database = cmp.Or(config.Database, season.Pool.Config())
	o.uploads = t.TempDir()
	config.UploadFolder = o.uploads
	config.Logger = slog.New(slog.NewTextHandler(&o.log, nil))
	var serving sync.WaitGroup
	serving.Go(func() { assert.NoError(t, console.Serve(t.Context(), listener, config)) })
	t.Cleanup(serving.Wait)
	return o
}

// hire creates a login in the given roles.
func (o *office) hire(roles string) (login string) {
	return o.Login("IN ROLE " + roles).Text(`SELECT session_user`)
}

// A client is a browser without scripts, which follows redirects and keeps cookies.
type client struct {
	*office
	http.Client
	token string
}

// An answer is a response with its body.
type answer struct {
	*http.Response
	html string
}

var tags, formToken = regexp.MustCompile(`<[^>]*>`), regexp.MustCompile(`name="token" value="(\w+)"`)

// words returns the page's text, without its tags.
func (a answer) words() string {
	return html.UnescapeString(strings.Join(strings.Fields(tags.ReplaceAllString(a.html, " ")), " "))
}

// stranger returns a client that has not signed in.
func (o *office) stranger() *client {
	jar, err := cookiejar.New(nil)
	require.NoError(o.t, err)
	return &client{office: o, Client: http.Client{Jar: jar, Transport: &http.Transport{DisableKeepAlives: true}}}
}

func (o *office) signedIn(role string) *client {
	c := o.stranger()
	require.Contains(o.t, c.signIn(o.hire(role), password).words(), "Sign out")
	return c
}

func (c *client) signIn(login, password string) answer {
	return c.post("/sign-in", "login", login, "password", password)
}

// send makes a request. headers alternates names and values.
func (c *client) send(method, path, body string, headers ...string) answer {
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.address+path, strings.NewReader(body))
	require.NoError(c.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for header := range slices.Chunk(headers, 2) {
		request.Header.Set(header[0], header[1])
	}
	request.Host = cmp.Or(request.Header.Get("Host"), request.Host)
	response, err := c.Do(request)
	require.NoError(c.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	if token := formToken.FindSubmatch(text); token != nil {
		c.token = string(token[1])
	}
	return answer{response, string(text)}
}

func (c *client) get(path string) answer { return c.send(http.MethodGet, path, "") }

// form encodes alternating names and values, and adds the latest form token unless they include one.
func (c *client) form(fields ...string) string {
	values := url.Values{}
	for field := range slices.Chunk(fields, 2) {
		values.Add(field[0], field[1])
	}
	if !values.Has("token") {
		values.Set("token", c.token)
	}
	return values.Encode()
}

func (c *client) post(path string, fields ...string) answer {
	return c.send(http.MethodPost, path, c.form(fields...))
}

func requireWords(t *testing.T, shown answer, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		require.Contains(t, shown.words(), want)
	}
}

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
