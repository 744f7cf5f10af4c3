package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
)

// rowFacts decides what the facts in a long layout are true of. One that never differs between an applicant's rows,
// such as a score, is true of the applicant. Any other, such as a distance, is true of the row's choice.
type rowFacts struct {
	// program is that of the row in hand.
	program int32
	// choices and firstRow are by applicant.
	choices, firstRow map[int32]int
	// saysNo has the columns with a no in so many words.
	saysNo map[int]bool
	// spreads is by category or measure, in order of first mention.
	spreads []*spread
}

// A spread is where one category or measure stands.
type spread struct {
	set    *factSet
	name   int32
	column int
	// facts has indexes in the set.
	facts []int
}

func newRowFacts() *rowFacts {
	return &rowFacts{choices: map[int32]int{}, firstRow: map[int32]int{}, saysNo: map[int]bool{}}
}

func (r *rowFacts) see(applicant, program int32, row int) {
	if r.program = program; program != absent {
		r.choices[applicant]++
	}
	if r.firstRow[applicant] == 0 {
		r.firstRow[applicant] = row
	}
}

func (r *rowFacts) isAboutRow(program int32) bool { return program == r.program && program != absent }

// note takes in the fact that was last added to a set.
func (r *rowFacts) note(set *factSet, column int) {
	index := len(set.facts) - 1
	for _, known := range r.spreads {
		if known.set == set && known.name == set.facts[index].name && known.column == column {
			known.facts = append(known.facts, index)
			return
		}
	}
	r.spreads = append(r.spreads, &spread{set, set.facts[index].name, column, []int{index}})
}

// judge looks only at applicants with several choices, since the others can show nothing.
func (r *rowFacts) judge(of *spread) (isAlike, isOnFirstRows bool) {
	count, valueOf := map[int32]int{}, map[int32]string{}
	isAlike, isOnFirstRows = true, !r.saysNo[of.column]
	for _, index := range of.facts {
		if f := of.set.facts[index]; r.choices[f.applicant] > 1 {
			isAlike = isAlike && (count[f.applicant] == 0 || valueOf[f.applicant] == f.value)
			isOnFirstRows = isOnFirstRows && f.at.row == r.firstRow[f.applicant]
			count[f.applicant]++
			valueOf[f.applicant] = f.value
		}
	}
	for applicant, facts := range count {
		isAlike = isAlike && facts == r.choices[applicant]
	}
	return isAlike && len(count) > 0, isOnFirstRows && len(count) > 0
}

func (s *scan) settleFacts() {
	rows := s.facts.ofRows
	if rows == nil || s.table.Facts == plan.OfChoices {
		return
	}
	for _, next := range rows.spreads {
		isAlike, isOnFirstRows := rows.judge(next)
		if isOnFirstRows {
			s.Ask(s.name, fmt.Sprintf("%s: column %s is filled in only on an applicant's first row. Is it true of the "+
				"applicant, or only of that choice?", s.Place, s.header.Label(next.column)),
				plan.Say("facts", plan.OfApplicants, "what any row says is true at every program"),
				plan.Say("facts", plan.OfChoices, "what a row says is true only at its own program"))
		}
		if isAlike {
			for _, index := range next.facts {
				next.set.facts[index].program = absent
			}
		}
		s.Notef("%s: %q is read as true of %s", s.Place, next.set.List[next.name],
			map[bool]string{true: "the applicant, at every program", false: "each row's own choice"}[isAlike])
	}
}
