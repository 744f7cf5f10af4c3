package console

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"time"
)

// A ticket is the single-use token that signs a browser in to the embedded database, which has no passwords. It is
// printed in a link, so anyone who can read the terminal can sign in as the database's owner.
type ticket struct {
	mutex sync.Mutex
	token string // empty once used
	shown time.Time
}

// showLink prints the unused link again, at most once a second, or a new link if the last has been used.
func (s *server) showLink() {
	s.ticket.mutex.Lock()
	defer s.ticket.mutex.Unlock()
	if s.ticket.token != "" && time.Since(s.ticket.shown) < time.Second {
		return
	}
	s.ticket.token, s.ticket.shown = cmp.Or(s.ticket.token, rand.Text()), time.Now()
	s.ShowLink(Address(s.address, s.PublicURL) + link("/enter", "token", s.ticket.token))
}

// Address returns the URL to open in a browser, given the address that the console listens on and its public URL, which
// may be nil.
func Address(listening string, public *url.URL) string {
	if public != nil {
		return public.Scheme + "://" + public.Host
	}
	if at, err := netip.ParseAddrPort(listening); err == nil && at.Addr().IsUnspecified() {
		return fmt.Sprint("http://localhost:", at.Port())
	}
	return "http://" + listening
}

func (t *ticket) use(token string) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	isValid := isSameSecret(token, t.token)
	if isValid {
		t.token = ""
	}
	return isValid
}

func (s *server) enter(w http.ResponseWriter, r *http.Request) {
	if !s.ticket.use(r.FormValue("token")) {
		s.askToSignIn(w, r, http.StatusUnauthorized, "That link has been used, or is not from this console.")
		return
	}
	session, err := newSession(r.Context(), s.Database.Copy())
	if err != nil {
		status, problem := refusalOfSignIn(err)
		s.askToSignIn(w, r, status, problem)
		return
	}
	s.admit(w, r, session)
}

func (s *server) showLinkAgain(w http.ResponseWriter, r *http.Request) {
	if s.ShowLink == nil {
		http.NotFound(w, r)
		return
	}
	s.showLink()
	s.askToSignIn(w, r, http.StatusOK, "The link is in the terminal.")
}
