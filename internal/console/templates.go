package console

import (
	"embed"
	"html/template"
	"net/url"
	"slices"
	"strings"

	"example.com/matchday/internal/pages"
)

//go:embed assets templates
var files embed.FS

var templates = template.Must(pages.New("console").Funcs(template.FuncMap{
	"link": link, "state": stateInWords, "firstFault": firstFault, "person": person, "join": strings.Join,
	"sentence": sentence,
}).ParseFS(files, "templates/*"))

// link builds a URL from a path and alternating parameter names and values, and leaves out empty values. The names of
// rounds, programs and applicants go in the query string, because a path cannot carry a name such as "..".
func link(path string, parameters ...string) string {
	query := url.Values{}
	for pair := range slices.Chunk(parameters, 2) {
		if pair[1] != "" {
			query.Set(pair[0], pair[1])
		}
	}
	return (&url.URL{Path: path, RawQuery: query.Encode()}).String()
}

func applicantLink(round, applicant string) string {
	return link("/applicant", "round", round, "applicant", applicant)
}

func programLink(round, program string) string {
	return link("/program", "round", round, "program", program)
}

// A personLink shows an applicant's id, and beside it their kept name.
type personLink struct{ Link, ID, Name string }

// person builds the argument of the template "person".
func person(round, applicant, name string) personLink {
	return personLink{applicantLink(round, applicant), applicant, name}
}

// sentence capitalises a message from the database or the importer. It does so only if the first word is all lower-case
// letters, so that a file's name keeps its spelling.
func sentence(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// firstFault shortens a message that lists several faults to the first of them.
func firstFault(text string) string {
	if first, _, hasMore := strings.Cut(text, ". Also, "); hasMore {
		return first + ". There is more."
	}
	return text
}
