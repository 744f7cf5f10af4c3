package read

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

// maxExampleLists is how many lists of each side are kept to choose an example from.
const maxExampleLists = 8

type exampleList struct {
	owner int32
	items []exampleItem
}

type exampleItem struct{ name, rank string }

// keepForExample stores an entry if its owner is among the first few.
func (by *side) keepForExample(owner int32, name, rank string) {
	index := slices.IndexFunc(by.firstLists, func(list exampleList) bool { return list.owner == owner })
	if index < 0 && len(by.firstLists) < maxExampleLists {
		index, by.firstLists = len(by.firstLists), append(by.firstLists, exampleList{owner: owner})
	}
	if index >= 0 {
		by.firstLists[index].items = append(by.firstLists[index].items, exampleItem{name, strings.Clone(rank)})
	}
}

func (l exampleList) hasAnOrder() bool {
	return slices.ContainsFunc(l.items, func(item exampleItem) bool { return item.rank != l.items[0].rank })
}

// examples describes one list of each side in words, so that the user sees at once if an order was read backwards.
func (r *reader) examples() (sentences []string) {
	for _, by := range []*side{&r.choices, &r.priorities} {
		if len(by.firstLists) == 0 {
			continue
		}
		list := by.firstLists[max(0, slices.IndexFunc(by.firstLists, exampleList.hasAnOrder))]
		opening, owners := "Applicant %q wants ", r.applicants.List
		if by == &r.priorities {
			opening, owners = "Program %q takes ", r.programs.List
		}
		sentences = append(sentences, fmt.Sprintf(opening, owners[list.owner])+list.inWords(r.rankFormatter(by))+".")
	}
	return append(sentences, r.policy.examples()...)
}

// rankFormatter returns a function that formats a rank for an example, as the file gives it: a score is no longer
// negated. That function returns "" if the file has no single number for a rank.
func (r *reader) rankFormatter(by *side) func(rank string) string {
	table := r.plan.Tables[by.into]
	return func(rank string) string {
		switch {
		case by == &r.priorities && rank == r.unrankedAt:
			return " (not ranked)"
		case by == &r.choices && rank == r.unlistedAt:
			return " (not listed)"
		case table == nil || len(table.Rank) != 1 && table.Layout != plan.Matrix:
			return ""
		case table.Direction(0) == plan.Highest:
			rank = negate(rank)
		}
		return " (" + strings.TrimSpace(table.Measure+" "+rank+" "+table.Unit) + ")"
	}
}

// inWords describes a list from best to worst, with ties grouped, and leaves out the middle of a long list.
func (l exampleList) inWords(show func(rank string) string) string {
	value := func(item exampleItem) float64 {
		number, _ := strconv.ParseFloat(item.rank, 64)
		return number
	}
	slices.SortStableFunc(l.items, func(a, b exampleItem) int { return cmp.Compare(value(a), value(b)) })
	var groups []string
	for rest := l.items; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].rank == rest[0].rank {
			size++
		}
		group := fmt.Sprintf("%.60q", rest[0].name)
		if size == 2 {
			group += fmt.Sprintf(" and %.60q equally", rest[1].name)
		} else if size > 2 {
			group += fmt.Sprintf(" and %d others equally", size-1)
		}
		groups, rest = append(groups, group+show(rest[0].rank)), rest[size:]
	}
	const shown = 3
	opening := groups[0] + " first, then "
	switch last := len(groups) - 1; {
	case last == 0:
		return groups[0]
	case last > shown:
		return opening + strings.Join(groups[1:shown], ", then ") + ", and so on down to " + groups[last]
	default:
		return opening + strings.Join(groups[1:], ", then ")
	}
}
