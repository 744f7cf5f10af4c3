package console

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io"
	"net/http"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
)

// A page has a function that runs its queries and its template, and the forms that can be posted to its URL.
type page struct {
	render func(*visit, io.Writer) error
	// isFragment marks content that is slow to read or keeps changing, which console.js fetches into another page.
	// Without JavaScript, a fragment is shown as a page of its own.
	isFragment bool
	forms      []form
}

// fullPage returns a page that calls read in a read-only transaction. The named template gets the visit, with the
// result as its field Page.
func fullPage[Data any](name string, read func(*visit) Data) page {
	return page{render: func(v *visit, out io.Writer) error {
		view := struct {
			*visit
			Page Data
		}{visit: v}
		if err := v.read(func() { view.Page = read(v) }); err != nil {
			return err
		}
		return templates.ExecuteTemplate(out, name, view)
	}}
}

// fragment is [fullPage] for a fragment.
func fragment[Data any](name string, read func(*visit) Data) page {
	p := fullPage(name, read)
	p.isFragment = true
	return p
}

func (p page) with(forms ...form) page {
	p.forms = forms
	return p
}

// show renders the page, or its error, inside the frame that all pages share. A fragment that console.js asks for has
// no frame.
func (p page) show(v *visit) {
	var content bytes.Buffer
	if err := p.render(v, &content); isBadLogin(err) {
		v.sessions.end(v.session)
		v.askToSignIn(v.w, v.r, http.StatusUnauthorized, "The database no longer accepts this login and password.")
		return
	} else if err != nil {
		content.Reset()
		message := v.describe(err)
		v.Title = http.StatusText(v.status)
		_ = templates.ExecuteTemplate(&content, "failure", message) // this template cannot fail on a string
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(v.status)
	if p.isFragment && v.r.Header.Get("X-Matchday-Fragment") != "" {
		_, _ = content.WriteTo(v.w)
		return
	}
	_ = templates.ExecuteTemplate(v.w, "frame.html", struct { // it fails only if the browser has gone
		*visit
		News    []string
		Refusal *refusal // set if no form on the page has taken it
		Content template.HTML
	}{v, v.session.swapNews(nil), v.refusal, template.HTML(content.String())})
}

// describe sets the response's status for an error, and returns the message to show. For an error from Postgres, that
// is the server's own message.
func (v *visit) describe(err error) string {
	refused, fromServer := errors.AsType[*pgconn.PgError](err)
	code := sqlstateOf(err)
	_, isNotFound := errors.AsType[notFoundError](err)
	_, isBadInput := errors.AsType[inputError](err)
	_, isForbidden := errors.AsType[forbiddenError](err)
	switch {
	case isNotFound || code == pgerrcode.NoDataFound:
		v.status = http.StatusNotFound
	case isForbidden || code == pgerrcode.InsufficientPrivilege:
		v.status = http.StatusForbidden
	case pgerrcode.IsSyntaxErrororAccessRuleViolation(code) || code == pgerrcode.InvalidSchemaName:
		v.status = http.StatusServiceUnavailable
		return refused.Message + "; the database may be out of date, so have its owner run matchday migrate"
	case isBadInput || pgerrcode.IsDataException(code) || pgerrcode.IsIntegrityConstraintViolation(code) ||
		pgerrcode.IsObjectNotInPrerequisiteState(code):
		v.status = http.StatusUnprocessableEntity
	default:
		// An error's text may quote a name, so only its kind is logged.
		v.status = http.StatusInternalServerError
		if v.r.Context().Err() == nil {
			v.Logger.Error("a request failed", "route", v.r.Pattern, "sqlstate", code, "type", fmt.Sprintf("%T", err))
		}
	}
	if fromServer {
		return refused.Message
	}
	return err.Error()
}

// takeSlowSlot waits until the session has no other slow request running, such as a report or a download. Call release
// when the slow work is done.
func (v *visit) takeSlowSlot() (release func()) {
	select {
	case v.session.slowSlot <- struct{}{}:
		return func() { <-v.session.slowSlot }
	case <-v.ctx.Done():
		v.db.Err = cmp.Or(v.db.Err, v.ctx.Err())
		return func() {}
	}
}
