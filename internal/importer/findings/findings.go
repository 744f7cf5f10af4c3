// Package findings collects what detection and reading have to tell the user. A finding is one of three things:
//
//   - A note says how something was understood. It does not prevent loading.
//   - A problem is a fault in the files or the plan, with its place and how to fix it. It prevents loading.
//   - A question offers the plan lines that would choose between several readings. It prevents loading until the plan
//     has one of them.
package findings

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

const (
	// problemsShown is how many problems a log keeps the text of. It only counts the others.
	problemsShown = 40
	// problemsCounted is the count at which reading stops, because the file is plainly not what it was taken for.
	problemsCounted = 10_000
)

// A Log collects findings. It drops repeats, because a sheet is read once for each table on it.
type Log struct {
	// Notes say what was understood.
	Notes []string
	// Problems has the text of the first problemsShown problems.
	Problems  []string
	Questions []plan.Question
	// ProblemCount counts all the problems, including those whose text is not kept.
	ProblemCount int
	// Stopped says that reading should stop, because there are too many problems or a limit has been passed.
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
	l.ProblemCount++
	l.Stopped = l.Stopped || l.ProblemCount >= problemsCounted
}

// Advice is a separator for the text given to [Log.Ask]: what follows it becomes the [plan.Question.Advice]. It is a
// NUL, which no name or path can contain.
const Advice = "\x00"

// Ask adds a question, unless an earlier one already asks for the same setting. The likeliest answer comes first.
func (l *Log) Ask(table plan.Name, text string, answers ...plan.Answer) {
	text, advice, _ := strings.Cut(text, Advice)
	l.AddQuestion(plan.Question{Table: table, Text: text, Advice: advice, Answers: answers})
}

// AddQuestion is like [Log.Ask], for a question that is already built.
func (l *Log) AddQuestion(question plan.Question) {
	table, first := question.Table, question.Answers[0]
	if slices.ContainsFunc(l.Questions, func(q plan.Question) bool {
		// Questions about ignore are repeats only if they ignore the same thing, because their answers add up.
		return q.Table == table && (q.Answers[0] == first || first.Key != "ignore" && q.Offers(first.Key))
	}) {
		return
	}
	// Drop the answers for a setting that an earlier question offers, because a plan can set it only once.
	question.Answers = slices.DeleteFunc(slices.Clone(question.Answers), func(a plan.Answer) bool {
		return a.Key != "ignore" && l.Asks(table, a.Key)
	})
	l.Questions = append(l.Questions, question)
}

// Asks reports whether some question offers an answer for a table's setting.
func (l *Log) Asks(table plan.Name, key string) bool {
	return slices.ContainsFunc(l.Questions, func(q plan.Question) bool { return q.Table == table && q.Offers(key) })
}

// Add copies another log's findings into this one.
func (l *Log) Add(other *Log) {
	for _, note := range other.Notes {
		l.Notef("%s", note)
	}
	for _, problem := range other.Problems {
		l.Refusef("%s", problem)
	}
	for _, question := range other.Questions {
		l.AddQuestion(question)
	}
}

// IsFull reports whether further problems are only counted.
func (l *Log) IsFull() bool { return len(l.Problems) == problemsShown }

// IsClear reports whether the log has no problem and no question, so that the round can be loaded.
func (l *Log) IsClear() bool { return l.ProblemCount == 0 && len(l.Questions) == 0 }

// Abridge joins the first few items with commas, and says how many more there are.
func Abridge(items []string) string {
	const shown = 8
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// Quote is like [Abridge], but quotes each item and cuts a long one short. Use it for text from the user's files.
func Quote(items []string) string {
	var quoted []string
	for _, item := range items {
		quoted = append(quoted, fmt.Sprintf("%.60q", item))
	}
	return Abridge(quoted)
}
