package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
)

// rowFacts decides where the facts of a long layout apply. A fact that is the same on all of each applicant's rows,
// such as a score, applies at every program. Any other, such as a distance, applies only at its row's program.
type rowFacts struct {
	// program is the current row's program.
	program int32
	// choices counts each applicant's choices, and firstRow has the number of each applicant's first row.
	choices, firstRow map[int32]int
	// saysNo has the columns in which some cell says no explicitly, and not by being blank.
	saysNo map[int]bool
	// series has one element for each category or measure in each column, in order of first mention.
	series []*factSeries
}

// A factSeries is all the facts that one column gives for one category or measure.
type factSeries struct {
	set    *factSet
	name   int32
	column int
	// facts has indexes into set.facts.
	facts []int
}

func newRowFacts() *rowFacts {
	return &rowFacts{choices: map[int32]int{}, firstRow: map[int32]int{}, saysNo: map[int]bool{}}
}

// startRow records the applicant and the program of the row that is about to be read.
func (r *rowFacts) startRow(applicant, program int32, row int) {
	if r.program = program; program != absent {
		r.choices[applicant]++
	}
	if r.firstRow[applicant] == 0 {
		r.firstRow[applicant] = row
	}
}

func (r *rowFacts) isAboutRow(program int32) bool { return program == r.program && program != absent }

// trackLast adds a set's newest fact to its series.
func (r *rowFacts) trackLast(set *factSet, column int) {
	index := len(set.facts) - 1
	for _, known := range r.series {
		if known.set == set && known.name == set.facts[index].name && known.column == column {
			known.facts = append(known.facts, index)
			return
		}
	}
	r.series = append(r.series, &factSeries{set, set.facts[index].name, column, []int{index}})
}

// examine reports whether each applicant's facts in a series are the same on all their rows, and whether the facts are
// only on applicants' first rows. It looks only at applicants with several choices, because one row shows neither.
func (r *rowFacts) examine(of *factSeries) (isAlike, isOnFirstRows bool) {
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

// settleFacts runs after the last row of a long layout, and makes each series that never varies within an applicant
// apply at every program. It asks about a series that is filled in only on first rows, which could mean either.
func (s *scan) settleFacts() {
	rows := s.facts.perChoice
	if rows == nil || s.table.Facts == plan.OfChoices {
		return
	}
	for _, next := range rows.series {
		isAlike, isOnFirstRows := rows.examine(next)
		if isOnFirstRows {
			question := fmt.Sprintf(
				"%s: column %s is filled in only on an applicant's first row. "+
					"Is it true of the applicant, or only of that choice?",
				s.Place, s.header.Label(next.column))
			s.Ask(s.name, question,
				plan.Say("facts", plan.OfApplicants, "what any row says is true at every program"),
				plan.Say("facts", plan.OfChoices, "what a row says is true only at its own program"))
		}
		scope := "each row's own choice"
		if isAlike {
			scope = "the applicant, at every program"
			for _, index := range next.facts {
				next.set.facts[index].program = absent
			}
		}
		s.Notef("%s: %q is read as true of %s", s.Place, next.set.List[next.name], scope)
	}
}
