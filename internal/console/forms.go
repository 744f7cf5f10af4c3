package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"example.com/matchday/internal/console/query"
)

// A form is one call of a public function. It returns what to tell of it, and where to go on to, or "" to stay.
type form struct {
	name string
	call func(f *filled) (news, next string)
}

// A filled form has a transaction of its own.
type filled struct{ *visit }

func (f *filled) value(name string) string { return f.r.FormValue(name) }

func (f *filled) entry() query.Entry {
	return query.Entry{Round: f.Param("round"), Applicant: f.Param("applicant"), Note: f.value("note")}
}

// A mistyped error is about a value that could not even be put to the database.
type mistyped struct{ error }

func (v *visit) refusef(format string, args ...any) {
	v.db.Err = cmp.Or(v.db.Err, error(mistyped{fmt.Errorf(format, args...)}))
}

// deadline is nil if left blank. It is read in the zone that the form showed.
func (f *filled) deadline() *time.Time {
	return f.moment("the deadline", f.value("respond_by"), cmp.Or(f.value("zone"), "UTC"))
}

const momentLayout = "2006-01-02T15:04"

// moment is nil if left blank.
func (v *visit) moment(what, text, zone string) *time.Time {
	if text == "" {
		return nil
	}
	for _, layout := range []string{momentLayout, "2006-01-02T15:04:05", "2006-01-02 15:04"} {
		if clock, err := time.Parse(layout, text); err == nil {
			return v.db.Moment(clock, zone)
		}
	}
	v.refusef("%s is %.40q; give a day and a time, such as 2027-03-15 12:00", what, text)
	return nil
}

// name is a field that names something, spelt as the importer would store it.
func (f *filled) name(field string) string { return tidy(f.value(field)) }

func tidy(text string) string { return norm.NFC.String(strings.TrimSpace(text)) }

func (f *filled) isTicked(field string) bool { return f.r.PostForm.Has(field) }

// act calls a form's function. If the database refuses, the page is shown again with that beside the form.
func (p page) act(v *visit) {
	name := v.r.PostFormValue("do")
	index := slices.IndexFunc(p.forms, func(f form) bool { return f.name == name })
	if index < 0 {
		http.Error(v.w, "This page has no such form; load it again.", http.StatusBadRequest)
		return
	}
	var news, next string
	notices, err := query.Write(v.ctx, v.session.pool, func(db *query.Tx) {
		v.db, v.rights = db, db.Rights()
		news, next = p.forms[index].call(&filled{v})
	})
	if err != nil {
		v.refusal = &refusal{Form: name, Text: v.describe(err)}
		p.show(v)
		return
	}
	v.session.swapNews(slices.DeleteFunc(append([]string{news}, notices...), func(text string) bool {
		return text == ""
	}))
	parameters := v.r.URL.Query()
	parameters.Del("program")
	http.Redirect(v.w, v.r, cmp.Or(next, v.r.URL.Path+"?"+parameters.Encode()), http.StatusSeeOther)
}

type refusal struct{ Form, Text string }

// A blank is a form as a page shows it.
type blank struct {
	Name, Token, Refusal string
	typed                url.Values
}

// Form hands over the refusal that belongs beside it. One that no form takes is shown at the top of the page.
func (v *visit) Form(name string) blank {
	b := blank{Name: name, Token: v.Token()}
	if v.refusal != nil && v.refusal.Form == name {
		b.Refusal, b.typed, v.refusal = v.refusal.Text, v.r.PostForm, nil
	}
	return b
}

// Or is what a field held when the form was refused, or else what it starts with.
func (b blank) Or(field, initial string) string {
	if b.typed == nil {
		return initial
	}
	return b.typed.Get(field)
}

// Ticked is [blank.Or] for a box or a button with one of a field's values.
func (b blank) Ticked(field, value string, initial bool) bool {
	if b.typed == nil {
		return initial
	}
	return slices.Contains(b.typed[field], value)
}

// Typed is what a field held when the form was refused.
func (b blank) Typed(field string) string { return b.typed.Get(field) }

// ZoneID goes with a deadline.
func (v *visit) ZoneID() string { return v.zone.String() }
