package console

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
)

// cookie returns the session cookie. Its name includes the port, because a browser shares a host's cookies among all
// its ports. Behind an HTTPS proxy it is a secure cookie with a fixed name.
func (s *server) cookie(value string) *http.Cookie {
	_, port, _ := net.SplitHostPort(s.address)
	c := &http.Cookie{Name: "matchday-" + port, Value: value, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode}
	if s.PublicURL != nil && s.PublicURL.Scheme == "https" {
		c.Name, c.Secure = "__Host-matchday", true
	}
	return c
}

func (s *server) sessionOf(r *http.Request) *session {
	cookie, err := r.Cookie(s.cookie("").Name)
	if err != nil {
		return nil
	}
	return s.sessions.resume(cookie.Value, s.IdleFor)
}

func isSameSecret(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}

// signedIn wraps a handler that needs a session. A POST must also carry the session's form token.
func (s *server) signedIn(handle func(*visit)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch session := s.sessionOf(r); {
		case session == nil && r.Method == http.MethodPost:
			s.askToSignIn(w, r, http.StatusUnauthorized, "Your sign-in has ended, so nothing was changed.")
		case session == nil:
			http.Redirect(w, r, link("/sign-in", "next", strings.TrimPrefix(r.URL.RequestURI(), "/")),
				http.StatusSeeOther)
		case r.Method == http.MethodPost && !isSameSecret(r.PostFormValue("token"), session.formToken):
			http.Error(w, "This form is from another sign-in; go back, and load its page again.", http.StatusForbidden)
		default:
			ctx, cancel := context.WithTimeout(r.Context(), longestWork)
			defer cancel()
			handle(&visit{server: s, session: session, w: w, r: r, ctx: ctx, status: http.StatusOK, zone: time.UTC})
		}
	})
}

func (s *server) askToSignIn(w http.ResponseWriter, r *http.Request, status int, problem string) {
	next := r.FormValue("next")
	if !slices.Contains([]string{"/sign-in", "/enter", "/sign-out"}, r.URL.Path) {
		next = strings.TrimPrefix(r.URL.RequestURI(), "/")
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_ = templates.ExecuteTemplate(w, "signin.html", struct { // it fails only if the browser has gone
		Problem, Login, Next string
		ByLink               bool
	}{problem, r.PostFormValue("login"), next, s.ShowLink != nil})
}

// clientAddress returns the IP address that a request came from. It trusts X-Forwarded-For only if a PublicURL is set
// and the request came from this machine.
func (s *server) clientAddress(r *http.Request) string {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	forwarded := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
	if s.PublicURL != nil && peer.Addr().IsLoopback() && forwarded != "" {
		return strings.TrimSpace(forwarded[strings.LastIndex(forwarded, ",")+1:])
	}
	return peer.Addr().String()
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) {
	login, password, address := r.PostFormValue("login"), r.PostFormValue("password"), s.clientAddress(r)
	if login == "" || password == "" {
		s.askToSignIn(w, r, http.StatusUnauthorized, "Give both your login and your password.")
		return
	}
	if wait := s.failures.attempt(login, address, time.Now()); wait > 0 {
		seconds := strconv.Itoa(int(wait/time.Second) + 1)
		w.Header().Set("Retry-After", seconds)
		s.askToSignIn(w, r, http.StatusTooManyRequests, "Too many attempts have failed. Try again in "+seconds+" s.")
		return
	}
	config := s.Database.Copy()
	conn := config.ConnConfig
	// If the URL names no database, Postgres would use the login's name. Keep the database that the URL implies.
	conn.Database, conn.User, conn.Password = cmp.Or(conn.Database, conn.User), login, password
	conn.RequireAuth = passwordMethods(conn.RequireAuth)
	session, err := newSession(r.Context(), config)
	if err != nil {
		status, problem := refusalOfSignIn(err)
		s.Logger.Warn("a sign-in failed", "reason", problem)
		s.askToSignIn(w, r, status, problem)
		return
	}
	s.failures.succeeded(login, address)
	s.admit(w, r, session)
}

// passwordMethods narrows a URL's require_auth to the methods that check a password. It returns "" if none is left.
func passwordMethods(required string) string {
	listed := strings.Split(strings.ReplaceAll(required, " ", ""), ",")
	return strings.Join(slices.DeleteFunc([]string{"scram-sha-256", "md5", "password"}, func(method string) bool {
		if required == "" || strings.HasPrefix(listed[0], "!") {
			return slices.Contains(listed, "!"+method)
		}
		return !slices.Contains(listed, method)
	}), ",")
}

// poolersRefusal matches PgBouncer's messages for a bad login. The SQLSTATE is not enough, because PgBouncer reports
// both a wrong password and a full connection pool as a protocol violation.
var poolersRefusal = regexp.MustCompile(`authentication failed|no such user`)

// isBadLogin reports whether the database, or a pooler in front of it, refused the login when connecting.
func isBadLogin(err error) bool {
	_, whenConnecting := errors.AsType[*pgconn.ConnectError](err)
	code := sqlstateOf(err)
	return whenConnecting && (pgerrcode.IsInvalidAuthorizationSpecification(code) ||
		code == pgerrcode.InsufficientPrivilege ||
		code == pgerrcode.ProtocolViolation && poolersRefusal.MatchString(err.Error()))
}

// sqlstateOf returns the SQLSTATE of an error from Postgres, and "" for any other error.
func sqlstateOf(err error) string {
	if refusal, fromServer := errors.AsType[*pgconn.PgError](err); fromServer {
		return refusal.Code
	}
	return ""
}

var forbiddenMethod = regexp.MustCompile(`require_auth.*server requested (\S+) authentication`)

// refusalOfSignIn returns the status and the message for a failed sign-in. It does not quote the error, which names the
// login and reveals whether it exists.
func refusalOfSignIn(err error) (status int, problem string) {
	switch code, forbidden := sqlstateOf(err), forbiddenMethod.FindStringSubmatch(err.Error()); {
	case forbidden != nil:
		return http.StatusUnauthorized, "The database asked for " + forbidden[1] + " authentication, which this " +
			"console does not allow, so no password was sent. Its administrator must set scram-sha-256 for this " +
			"login in pg_hba.conf, or change require_auth in the console's URL."
	case strings.Contains(err.Error(), "require_auth"):
		return http.StatusUnauthorized, "The database would let this login in without checking its password, " +
			"so it is refused. Its administrator must set scram-sha-256 for it in pg_hba.conf."
	case isBadLogin(err):
		return http.StatusUnauthorized, "The database did not accept that login and password."
	default:
		return http.StatusServiceUnavailable, "The database is out of reach" + sqlstateNote(code) +
			". Try again, or have the console's --database-url checked."
	}
}

func sqlstateNote(code string) string {
	if code == "" {
		return ""
	}
	return " (SQLSTATE " + code + ")"
}

// admit replaces the browser's session with a new one, and redirects to the page that it first asked for.
func (s *server) admit(w http.ResponseWriter, r *http.Request, session *session) {
	if earlier := s.sessionOf(r); earlier != nil {
		s.sessions.end(earlier)
	}
	s.sessions.add(session, s.IdleFor)
	http.SetCookie(w, s.cookie(session.id))
	// The path may contain only letters, so that the redirect cannot lead to another site.
	page, query, _ := strings.Cut(r.FormValue("next"), "?")
	values, err := url.ParseQuery(query)
	if err != nil || strings.Trim(page, "abcdefghijklmnopqrstuvwxyz") != "" {
		page, values = "", nil
	}
	http.Redirect(w, r, (&url.URL{Path: "/" + page, RawQuery: values.Encode()}).String(), http.StatusSeeOther)
}

func (s *server) signOut(v *visit) {
	s.sessions.end(v.session)
	gone := s.cookie("")
	gone.MaxAge = -1
	http.SetCookie(v.w, gone)
	http.Redirect(v.w, v.r, "/sign-in", http.StatusSeeOther)
}
