package read

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

// sampledLists is how many lists are kept to choose an example from.
const sampledLists = 8

type sampledList struct {
	owner int32
	items []sampledItem
}

type sampledItem struct{ name, rank string }

func (by *side) sample(owner int32, name, rank string) {
	index := slices.IndexFunc(by.firstLists, func(list sampledList) bool { return list.owner == owner })
	if index < 0 && len(by.firstLists) < sampledLists {
		index, by.firstLists = len(by.firstLists), append(by.firstLists, sampledList{owner: owner})
	}
	if index >= 0 {
		by.firstLists[index].items = append(by.firstLists[index].items, sampledItem{name, strings.Clone(rank)})
	}
}

func (l sampledList) hasAnOrder() bool {
	return slices.ContainsFunc(l.items, func(item sampledItem) bool { return item.rank != l.items[0].rank })
}

// examples puts one list of each side in words, so that a backwards reading is seen at once.
func (r *reader) examples() (sentences []string) {
	for _, by := range []*side{&r.choices, &r.priorities} {
		if len(by.firstLists) == 0 {
			continue
		}
		list := by.firstLists[max(0, slices.IndexFunc(by.firstLists, sampledList.hasAnOrder))]
		opening, owners := "Applicant %q wants ", r.applicants.List
		if by == &r.priorities {
			opening, owners = "Program %q takes ", r.programs.List
		}
		sentences = append(sentences, fmt.Sprintf(opening, owners[list.owner])+list.inWords(r.writer(by))+".")
	}
	return append(sentences, r.policy.examples()...)
}

// writer returns the function that shows a rank as the file has it, if it has a number at all.
func (r *reader) writer(by *side) func(rank string) string {
	table := r.plan.Tables[by.into]
	return func(rank string) string {
		switch {
		case by == &r.priorities && rank == r.unrankedAt:
			return " (not ranked)"
		case by == &r.choices && rank == r.unlistedAt:
			return " (not listed)"
		case table == nil || len(table.Rank) != 1 && table.Layout != plan.Matrix:
			return ""
		case table.Way(0) == plan.Highest:
			rank = negate(rank)
		}
		return " (" + strings.TrimSpace(table.Measure+" "+rank+" "+table.Unit) + ")"
	}
}

func (l sampledList) inWords(show func(rank string) string) string {
	value := func(item sampledItem) float64 {
		number, _ := strconv.ParseFloat(item.rank, 64)
		return number
	}
	slices.SortStableFunc(l.items, func(a, b sampledItem) int { return cmp.Compare(value(a), value(b)) })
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
	switch last := len(groups) - 1; {
	case last == 0:
		return groups[0]
	case last > shown:
		return groups[0] + " first, then " + strings.Join(groups[1:shown], ", then ") + ", and so on down to " +
			groups[last]
	default:
		return groups[0] + " first, then " + strings.Join(groups[1:], ", then ")
	}
}
