package console

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	contentSecurityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; " +
		"img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
	// maxBodyBytes allows for the largest form, which is an application that lists every program of a city.
	maxBodyBytes = 1 << 20
)

// guard sets the security headers, parses the form and logs the request. It refuses a request for an unknown host name,
// a form from another site, and a body that is too large or is not text, before next sees them.
func (s *server) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	if s.PublicURL != nil {
		// AddTrustedOrigin fails only for an origin that is not a scheme and a host.
		_ = origins.AddTrustedOrigin(s.PublicURL.Scheme + "://" + s.PublicURL.Host)
	}
	return http.HandlerFunc(func(response http.ResponseWriter, r *http.Request) {
		w, began := &statusWriter{ResponseWriter: response, status: http.StatusOK}, time.Now()
		for name, value := range map[string]string{
			"Content-Security-Policy":      contentSecurityPolicy,
			"X-Content-Type-Options":       "nosniff",
			"Referrer-Policy":              "same-origin",
			"Cross-Origin-Resource-Policy": "same-origin",
			"Cross-Origin-Opener-Policy":   "same-origin",
			"Cache-Control":                "no-store",
		} {
			w.Header().Set(name, value)
		}
		parse := parseUpload
		if !isUpload(r) {
			parse, r.Body = parseForm, http.MaxBytesReader(response, r.Body, maxBodyBytes)
		}
		if !s.isOurHost(r) {
			http.Error(w, "This console is not served under that host name; its --public-url can add one.",
				http.StatusMisdirectedRequest)
		} else if origins.Check(r) != nil {
			http.Error(w, "This console takes forms only from its own pages.", http.StatusForbidden)
		} else if status, problem := parse(r); problem != "" {
			http.Error(w, problem, status)
		} else {
			next.ServeHTTP(w, r)
		}
		// The log has the route's pattern and not the URL, because URLs contain applicants' names.
		s.Logger.Info("request", "route", r.Pattern, "status", w.status, "ms", time.Since(began).Milliseconds())
	})
}

// isOurHost checks the Host header, to keep out another site whose name has been pointed at this address (DNS
// rebinding). It ignores the port, which a tunnel may change.
func (s *server) isOurHost(r *http.Request) bool {
	host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if address, err := netip.ParseAddr(host); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if address.IsLoopback() || local != nil && address.Unmap() == local.AddrPort().Addr().Unmap() {
			return true
		}
	}
	return host == "localhost" || s.PublicURL != nil && host == strings.ToLower(s.PublicURL.Hostname())
}

func parseForm(r *http.Request) (status int, problem string) {
	err := r.ParseForm()
	// Only uploads should be multipart. But FormValue would parse any other multipart body later, and its values would
	// then escape checkText, so it is parsed here.
	if partsErr := r.ParseMultipartForm(maxBodyBytes); !errors.Is(partsErr, http.ErrNotMultipart) {
		err = cmp.Or(err, partsErr)
	}
	if _, isTooLong := errors.AsType[*http.MaxBytesError](err); isTooLong {
		return http.StatusRequestEntityTooLarge,
			fmt.Sprintf("The form has over %d MB; go back, and shorten what you wrote.", maxBodyBytes>>20)
	}
	return checkText(r, err)
}

// checkText refuses a form that failed to parse, or that has a value which Postgres could not store as text.
func checkText(r *http.Request, err error) (status int, problem string) {
	isText := err == nil
	for _, values := range r.Form {
		for _, value := range values {
			isText = isText && utf8.ValidString(value) && !strings.ContainsRune(value, 0)
		}
	}
	if !isText {
		return http.StatusBadRequest, "The address or the form contains something that is not text; start again from /."
	}
	return http.StatusOK, ""
}

// A statusWriter records a response's status for the log.
type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap lets [http.ResponseController] reach the connection, to give an upload more time to arrive.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
