// Package findings collects what detection and reading have to tell the user.
package findings

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

const (
	problemsShown = 40
	// Past this many the file is plainly not what it was taken for.
	problemsCounted = 10_000
)

// A Log holds each finding once, since a sheet is read once for each table on it.
type Log struct {
	// Notes say what was understood.
	Notes []string
	// Problems are the first few faults in the files, each with its place and its mend.
	Problems  []string
	Questions []plan.Question
	// Faults counts the problems.
	Faults int
	// Stopped says that the files are not worth reading to their end.
	Stopped bool
}

// Notef adds a note.
func (l *Log) Notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(l.Notes, note) {
		l.Notes = append(l.Notes, note)
	}
}

// Refusef adds a problem.
func (l *Log) Refusef(format string, args ...any) {
	if !l.IsFull() {
		problem := fmt.Sprintf(format, args...)
		if slices.Contains(l.Problems, problem) {
			return
		}
		l.Problems = append(l.Problems, problem)
	}
	l.Faults++
	l.Stopped = l.Stopped || l.Faults >= problemsCounted
}

// Advice stands in the text of a question before its [plan.Question.Advice]. No name or path can hold it.
const Advice = "\x00"

// Ask adds a question, unless one already asks for the same line.
func (l *Log) Ask(table plan.Name, text string, answers ...plan.Answer) {
	text, advice, _ := strings.Cut(text, Advice)
	l.Repeat(plan.Question{Table: table, Text: text, Advice: advice, Answers: answers})
}

// Repeat is [Log.Ask] for another log's question.
func (l *Log) Repeat(question plan.Question) {
	table, first := question.Table, question.Answers[0]
	if slices.ContainsFunc(l.Questions, func(q plan.Question) bool {
		// Any number of questions can each add to ignore.
		return q.Table == table && (q.Answers[0] == first || first.Key != "ignore" && q.Offers(first.Key))
	}) {
		return
	}
	// A line that an earlier question sets cannot be set here too.
	question.Answers = slices.DeleteFunc(slices.Clone(question.Answers), func(a plan.Answer) bool {
		return a.Key != "ignore" && l.Asks(table, a.Key)
	})
	l.Questions = append(l.Questions, question)
}

// Asks reports whether a line is in question.
func (l *Log) Asks(table plan.Name, key string) bool {
	return slices.ContainsFunc(l.Questions, func(q plan.Question) bool { return q.Table == table && q.Offers(key) })
}

// Add takes over another log's findings.
func (l *Log) Add(other *Log) {
	for _, note := range other.Notes {
		l.Notef("%s", note)
	}
	for _, problem := range other.Problems {
		l.Refusef("%s", problem)
	}
	for _, question := range other.Questions {
		l.Repeat(question)
	}
}

// IsFull reports whether further problems are only counted.
func (l *Log) IsFull() bool { return len(l.Problems) == problemsShown }

// IsClear reports whether nothing stands in the way of loading.
func (l *Log) IsClear() bool { return l.Faults == 0 && len(l.Questions) == 0 }

// Abridge joins the first few items.
func Abridge(items []string) string {
	const shown = 8
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// Quote is [Abridge] for the user's own text.
func Quote(items []string) string {
	var quoted []string
	for _, item := range items {
		quoted = append(quoted, fmt.Sprintf("%.60q", item))
	}
	return Abridge(quoted)
}
