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

// longestWork is for one request: a hundred times what a city's first offers take, for a round ten times its size.
const longestWork = 10 * time.Minute

// A visit is one request from someone who has signed in. Templates see what is exported.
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
	// printsWhole is for a record, whose lists must not stop at a page.
	printsWhole bool
}

// A missing error says what the address names that is not there.
type missing struct{ error }

func (v *visit) missf(format string, args ...any) {
	v.db.Err = cmp.Or(v.db.Err, error(missing{fmt.Errorf(format, args...)}))
}

// A forbidden error stands in for the database's own, where a page would not otherwise ask it.
type forbidden struct{ error }

// requireEditor reports whether the login may write the input tables.
func (v *visit) requireEditor() bool {
	if !v.May(query.Edit) {
		v.db.Err = cmp.Or(v.db.Err, error(forbidden{
			errors.New("permission denied: only an officer may change a round"),
		}))
	}
	return v.db.Err == nil
}

// read runs a page's queries.
func (v *visit) read(queries func()) error {
	return query.Read(v.ctx, v.session.pool, func(db *query.Tx) {
		v.db = db
		if v.Login, v.rights = db.Login(), db.Rights(); db.Err == nil {
			queries()
		}
	})
}

// May only spares people forms and queries that the database would refuse them.
func (v *visit) May(name string) bool { return slices.Contains(v.rights, name) }

// SeesAll is false for someone who may read only what is published.
func (v *visit) SeesAll() bool { return v.May("offers") }

// Token goes in every form.
func (v *visit) Token() string { return v.session.formToken }

// Param reads the address.
func (v *visit) Param(name string) string { return v.r.URL.Query().Get(name) }

// When is in the zone of the round's schedule.
func (v *visit) When(moment *time.Time) string { return inZone(moment, v.zone) }

// Zone names that zone.
func (v *visit) Zone() string { return strings.ReplaceAll(v.zone.String(), "_", " ") }

func inZone(moment *time.Time, zone *time.Location) string {
	if moment == nil {
		return ""
	}
	return moment.In(zone).Format("2 Jan 2006, 15:04 MST")
}

// inWords writes a moment out, as a family would read it.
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

// IsAt marks the link to the page in hand.
func (v *visit) IsAt(path string) bool { return v.r.URL.Path == path }
