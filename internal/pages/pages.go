// Package pages is what the report and the console share: their style, and the parts of their templates.
package pages

import (
	_ "embed"
	"fmt"
	"html/template"
	"strings"

	"github.com/dustin/go-humanize"
)

var (
	// Styles is the style sheet.
	//go:embed base.css
	Styles string
	//go:embed parts.html
	parts string
)

// New returns a template that knows the shared parts and functions.
func New(name string) *template.Template {
	t := template.New(name).Funcs(template.FuncMap{
		"comma":   humanize.Comma,
		"percent": Percent,
		"words":   func(identifier string) string { return strings.ReplaceAll(identifier, "_", " ") },
		"styles":  func() template.CSS { return template.CSS(Styles) },
		"bar":     func(kind string, part, whole int64) bar { return bar{kind, Percent(min(part, whole), whole)} },
	})
	template.Must(t.New("parts").Parse(parts))
	return t
}

type bar struct{ Kind, Width string }

// Percent has one decimal.
func Percent(part, whole int64) string {
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(max(whole, 1)))
}

// A Tally is a count of one kind of thing.
type Tally struct {
	Label string
	Count int64
}

// A Finding is one kind that check_round or check_run has found.
type Finding struct {
	IsError          bool
	Problem, Example string
	Count            int64
	// Applicant is whom the example is about, if anyone. Link leads to them, on a page that has links.
	Applicant string
	Link      string `db:"-"`
}

// FindingsOf returns the query for the [Finding] rows of a call to one of those.
func FindingsOf(call string) string {
	return `SELECT severity = 'error', problem, min(message), count(*),
		(min(ARRAY[message, coalesce(applicant, '')]))[2] FROM matchday.` + call +
		` GROUP BY 1, 2 ORDER BY 1 DESC, 2`
}

// LinkFindings gives each finding that is about an applicant the address of their page.
func LinkFindings(findings []Finding, linkTo func(applicant string) string) []Finding {
	for index, finding := range findings {
		if finding.Applicant != "" {
			findings[index].Link = linkTo(finding.Applicant)
		}
	}
	return findings
}

// KeptName returns the SQL for an applicant's first two details, in a query with a relation named entry that has them.
func KeptName(round string) string {
	return `coalesce((SELECT string_agg(value, ', ') FROM (
		SELECT value FROM matchday.applicant_details d WHERE d.round = ` + round + ` AND d.applicant = entry.applicant
		ORDER BY position, detail LIMIT 2) AS kept), '')`
}
