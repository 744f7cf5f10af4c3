package plan

import (
	"fmt"
	"slices"
	"strings"
)

// A Question asks the user to choose between readings of the files. Its likeliest answer comes first.
type Question struct {
	// Table is the section that the answers belong in, or "" for the top level.
	Table Name
	// Text is the question. Advice is further help that mentions flags and plans, so the console leaves it out.
	Text, Advice string
	Answers      []Answer
}

func (q Question) String() string { return strings.TrimSpace(q.Text + " " + q.Advice) }

// Offers reports whether one of the answers sets one of the keys.
func (q Question) Offers(keys ...string) bool {
	return slices.ContainsFunc(q.Answers, func(answer Answer) bool { return slices.Contains(keys, answer.Key) })
}

// Reshapes reports whether the answer could change what detection proposes for other settings, as a different file,
// header or layout would.
func (q Question) Reshapes() bool {
	return q.Answers[0].Key != "ignore" &&
		q.Offers("file", "sheet", "header", "layout", "rows", "applicant", "program", "choices", "list", "rank")
}

// An Answer is one line of a plan, with Value in TOML. Meaning says in words what choosing it means, and may be empty.
type Answer struct{ Key, Value, Meaning string }

// Say makes the answer that sets a key to a word.
func Say(key string, value Word, meaning string) Answer {
	return Answer{key, quote(string(value)), meaning}
}

// Give makes the answer that sets a key to a list.
func Give(key string, value List, meaning string) Answer {
	return Answer{key, append(List{}, value...).String(), meaning}
}

// HeaderIn makes the answer that names the header's rows.
func HeaderIn(rows []int, meaning string) Answer {
	return Answer{"header", rowNumbers("header", &rows).text, meaning}
}

// These answer the question of how programs rank when the files have no ranks for them.
var (
	AllAreTied     = Say("unranked", Tied, "programs rank nobody, so all who apply are tied")
	RoundHasGroups = Say("unranked", ByGroups, "by priority groups that the round has, or is given after loading")
)

func (a Answer) String() string {
	if a.Meaning == "" {
		return a.Key + " = " + a.Value
	}
	return fmt.Sprintf("%s = %s  # %s", a.Key, a.Value, oneLine(a.Meaning))
}

// Words returns the answer as the console shows it, to someone who does not see the plan. An answer that names a file,
// a sheet or columns shows those names, unless its meaning starts with yes or no.
func (a Answer) Words() string {
	isYesOrNo := strings.HasPrefix(a.Meaning, "yes") || strings.HasPrefix(a.Meaning, "no")
	if a.Meaning != "" && (isYesOrNo || !namesSource(a.Key)) {
		return strings.ToUpper(a.Meaning[:1]) + a.Meaning[1:]
	}
	named := strings.TrimSuffix(strings.TrimPrefix(a.Value, "["), "]")
	if a.Meaning == "" {
		return named
	}
	return named + " (" + a.Meaning + ")"
}

// namesSource reports whether a key's value names a file, a sheet or some columns, in any table's section.
func namesSource(key string) bool {
	return key == "file" || key == "sheet" || slices.ContainsFunc(Names, func(name Name) bool {
		return slices.ContainsFunc((&Table{}).Roles(name), func(r Role) bool { return r.Key == key })
	})
}
