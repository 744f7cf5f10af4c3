package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/importer/sheet"
)

// A form is an action that can be posted to a page. The posted field "do" selects it by name.
type form struct {
	name string
	// call carries the action out. It returns the news, which is a message to show on the next page, and the URL of
	// that page, or "" to stay on this one. It fails by setting f.db.Err, which rolls its transaction back.
	call func(f *postedForm) (news, next string)
}

// A postedForm is a visit that posts a form. Its db is a read-write transaction.
type postedForm struct{ *visit }

func (f *postedForm) value(name string) string { return f.r.FormValue(name) }

func (f *postedForm) entry() query.Entry {
	return query.Entry{Round: f.Param("round"), Applicant: f.Param("applicant"), Note: f.value("note")}
}

// An inputError is about a value that the console refuses itself, without the database having refused it.
type inputError struct{ error }

// refusef fails the visit with an [inputError], unless it has failed already.
func (v *visit) refusef(format string, args ...any) {
	v.db.Err = cmp.Or(v.db.Err, error(inputError{fmt.Errorf(format, args...)}))
}

// deadline returns the field "respond_by", read in the time zone that the form showed, or nil if it is blank.
func (f *postedForm) deadline() *time.Time {
	return f.moment("the deadline", f.value("respond_by"), cmp.Or(f.value("zone"), "UTC"))
}

// momentLayout is the format of a datetime-local field.
const momentLayout = "2006-01-02T15:04"

// moment parses a day and a time in the given zone, and returns nil for blank text. what names the field in a refusal.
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

// name returns a field trimmed and normalised, as the importer would store it.
func (f *postedForm) name(field string) string { return sheet.Clean(f.value(field)) }

func (f *postedForm) isTicked(field string) bool { return f.r.PostForm.Has(field) }

// act carries out the posted form, and redirects to the next page. If the form fails, the page is shown again with the
// reason beside the form.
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
		news, next = p.forms[index].call(&postedForm{v})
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
	// The form for an answer adds the offer's program to the applicant's URL, and the next page does not need it.
	parameters.Del("program")
	http.Redirect(v.w, v.r, cmp.Or(next, v.r.URL.Path+"?"+parameters.Encode()), http.StatusSeeOther)
}

// A refusal is the reason why the named form failed.
type refusal struct{ Form, Text string }

// A shownForm is a form as a template shows it. If the form was just refused, it has the reason and what was typed.
type shownForm struct {
	Name, Token, Refusal string
	typed                url.Values
}

// Form returns the named form for a template. If that form was just refused, Form moves the refusal from the visit to
// the form. A refusal that no form takes is shown at the top of the page.
func (v *visit) Form(name string) shownForm {
	sf := shownForm{Name: name, Token: v.Token()}
	if v.refusal != nil && v.refusal.Form == name {
		sf.Refusal, sf.typed, v.refusal = v.refusal.Text, v.r.PostForm, nil
	}
	return sf
}

// Or returns what was typed in a field if the form was refused, and otherwise initial.
func (sf shownForm) Or(field, initial string) string {
	if sf.typed == nil {
		return initial
	}
	return sf.typed.Get(field)
}

// Ticked is [shownForm.Or] for a checkbox or radio button with the given value.
func (sf shownForm) Ticked(field, value string, initial bool) bool {
	if sf.typed == nil {
		return initial
	}
	return slices.Contains(sf.typed[field], value)
}

// Typed returns what was typed in a field if the form was refused, and otherwise "".
func (sf shownForm) Typed(field string) string { return sf.typed.Get(field) }

// ZoneID returns the IANA name of the round's time zone, which a form sends back beside a deadline.
func (v *visit) ZoneID() string { return v.zone.String() }

// orUnchanged returns the news of a call, or says that the call changed nothing.
func orUnchanged(changed bool, news string) string {
	if changed {
		return news
	}
	return "Nothing needed to change."
}
