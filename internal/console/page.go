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

// A page is some queries, a template, and the forms that are posted to its address.
type page struct {
	render func(*visit, io.Writer) error
	// A part is slow or changes, so the script fetches it into another page. Without a script it is a page of its own.
	isPart bool
	forms  []form
}

func whole[Data any](name string, read func(*visit) Data) page {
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

func part[Data any](name string, read func(*visit) Data) page {
	p := whole(name, read)
	p.isPart = true
	return p
}

func (p page) with(forms ...form) page {
	p.forms = forms
	return p
}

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
		_ = templates.ExecuteTemplate(&content, "failure", message) // it has nothing that can fail
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(v.status)
	if p.isPart && v.r.Header.Get("X-Matchday-Part") != "" {
		_, _ = content.WriteTo(v.w)
		return
	}
	_ = templates.ExecuteTemplate(v.w, "frame.html", struct { // it fails only if the browser has gone
		*visit
		News    []string
		Stray   *refusal
		Content template.HTML
	}{v, v.session.swapNews(nil), v.refusal, template.HTML(content.String())})
}

// describe sets the status for an error, and returns it in the database's own words where it has any.
func (v *visit) describe(err error) string {
	refused, fromServer := errors.AsType[*pgconn.PgError](err)
	code := codeOf(err)
	_, isMissing := errors.AsType[missing](err)
	_, isMistyped := errors.AsType[mistyped](err)
	_, isForbidden := errors.AsType[forbidden](err)
	switch {
	case isMissing || code == pgerrcode.NoDataFound:
		v.status = http.StatusNotFound
	case isForbidden || code == pgerrcode.InsufficientPrivilege:
		v.status = http.StatusForbidden
	case pgerrcode.IsSyntaxErrororAccessRuleViolation(code) || code == pgerrcode.InvalidSchemaName:
		v.status = http.StatusServiceUnavailable
		return refused.Message + "; the database may be out of date, so have its owner run matchday migrate"
	case isMistyped || pgerrcode.IsDataException(code) || pgerrcode.IsIntegrityConstraintViolation(code) ||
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

// waitForTurn is for slow parts. Call what it returns when done.
func (v *visit) waitForTurn() (done func()) {
	select {
	case v.session.slow <- struct{}{}:
		return func() { <-v.session.slow }
	case <-v.ctx.Done():
		v.db.Err = cmp.Or(v.db.Err, v.ctx.Err())
		return func() {}
	}
}
