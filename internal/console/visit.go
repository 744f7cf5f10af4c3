package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
)

// longestWork limits one request. It is a hundred times what making a city's first offers takes, to allow for a round
// of ten times that size.
const longestWork = 10 * time.Minute

// A visit is one request from someone who has signed in. Templates use its exported fields and methods. Its first
// failure is kept in db.Err, after which its queries do nothing and the error is shown.
type visit struct {
	*server
	session *session
	w       http.ResponseWriter
	r       *http.Request
	ctx     context.Context
	db      *query.Tx
	status  int

	Login, Title string
	rights       []string    // the public functions that the login may call, and the relations that it may read
	Round        *roundState // nil outside a round
	zone         *time.Location
	refusal      *refusal
	// isUnpaged makes [paged] return all rows, for a record that is printed.
	isUnpaged bool
}

// A notFoundError says that something which the URL names does not exist.
type notFoundError struct{ error }

// notFoundf fails the visit with a [notFoundError], unless it has failed already.
func (v *visit) notFoundf(format string, args ...any) {
	v.db.Err = cmp.Or(v.db.Err, error(notFoundError{fmt.Errorf(format, args...)}))
}

// A forbiddenError refuses a login on a page that makes no query which the database would refuse.
type forbiddenError struct{ error }

// requireEditor fails the visit unless the login may write the input tables. It reports whether the visit can go on.
func (v *visit) requireEditor() bool {
	if !v.May(query.Edit) {
		denied := forbiddenError{errors.New("permission denied: only an officer may change a round")}
		v.db.Err = cmp.Or(v.db.Err, error(denied))
	}
	return v.db.Err == nil
}

// read runs a page's queries in a read-only transaction.
func (v *visit) read(queries func()) error {
	return query.Read(v.ctx, v.session.pool, func(db *query.Tx) {
		v.db = db
		if v.Login, v.rights = db.Login(), db.Rights(); db.Err == nil {
			queries()
		}
	})
}

// May reports whether the login may use the named function or relation. It serves only to leave out forms and queries
// that the database would refuse: the database enforces the rights.
func (v *visit) May(name string) bool { return slices.Contains(v.rights, name) }

// SeesAll is false for a login that may read only published results.
func (v *visit) SeesAll() bool { return v.May("offers") }

// Token returns the session's secret, which every posted form must send back.
func (v *visit) Token() string { return v.session.formToken }

// Param returns a parameter of the URL's query.
func (v *visit) Param(name string) string { return v.r.URL.Query().Get(name) }

// When formats a time in the round's zone.
func (v *visit) When(moment *time.Time) string { return inZone(moment, v.zone) }

// Zone returns the name of the round's time zone, for people to read.
func (v *visit) Zone() string { return strings.ReplaceAll(v.zone.String(), "_", " ") }

func inZone(moment *time.Time, zone *time.Location) string {
	if moment == nil {
		return ""
	}
	return moment.In(zone).Format("2 Jan 2006, 15:04 MST")
}

// inWords writes a time out in full, as a family would read it.
func (v *visit) inWords(moment time.Time) string {
	zone := v.Zone()
	if strings.Contains(zone, "/") {
		zone += " time"
	}
	return moment.In(v.zone).Format("Monday 2 January 2006 at 15:04") + " (" + zone + ")"
}

func (v *visit) linkFindings(findings []pages.Finding, round string) []pages.Finding {
	return pages.LinkFindings(findings, func(applicant string) string { return applicantLink(round, applicant) })
}

// IsAt reports whether the current page has the given path.
func (v *visit) IsAt(path string) bool { return v.r.URL.Path == path }
