// Package pages has what the report and the console share: a style sheet, templates, and a little SQL.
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

// New returns a template that has the shared templates and functions.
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

// Percent writes a share as a percentage with one decimal.
func Percent(part, whole int64) string {
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(max(whole, 1)))
}

// A Tally is a count of one kind of thing.
type Tally struct {
	Label string
	Count int64
}

// A Finding sums up one kind of problem that a check has found, with an example.
type Finding struct {
	IsError          bool
	Problem, Example string
	Count            int64
	// Applicant is whom the example is about, if anyone. Link is the URL of their page, if [LinkFindings] has set it.
	Applicant string
	Link      string `db:"-"`
}

// FindingsOf returns the query that sums up a call of check_round or check_run as [Finding] rows, errors first.
func FindingsOf(call string) string {
	return `SELECT severity = 'error', problem, min(message), count(*),
		(min(ARRAY[message, coalesce(applicant, '')]))[2] FROM matchday.` + call +
		` GROUP BY 1, 2 ORDER BY 1 DESC, 2`
}

// LinkFindings sets the Link of each finding that is about an applicant. It changes the slice in place, and returns it.
func LinkFindings(findings []Finding, linkTo func(applicant string) string) []Finding {
	for index, finding := range findings {
		if finding.Applicant != "" {
			findings[index].Link = linkTo(finding.Applicant)
		}
	}
	return findings
}

// KeptName returns the SQL for an applicant's kept name, which is their first two details. The applicant is
// entry.applicant in the query around it, and round is an SQL expression.
func KeptName(round string) string {
	return `coalesce((SELECT string_agg(value, ', ') FROM (
		SELECT value FROM matchday.applicant_details d WHERE d.round = ` + round + ` AND d.applicant = entry.applicant
		ORDER BY position, detail LIMIT 2) AS kept), '')`
}
