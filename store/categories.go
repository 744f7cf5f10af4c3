package store

import (
	"slices"

	"example.com/matchday/algo"
)

// A membership is a row of frozen_applicant_categories whose category some reserve or priority group uses.
type membership struct {
	category string
	program  int32 // algo.None if it applies at every program
}

func (f *frozenRound) readCategories(each rowSource) error {
	return each(f.ruleSetID, `SELECT applicant, category, program FROM matchday_private.frozen_applicant_categories
		WHERE rule_set_id = $1`, f.addMembership)
}

func (f *frozenRound) addMembership(columns [][]byte) error {
	if f.memberships == nil {
		f.memberships = make([][]membership, len(f.applicants))
	}
	applicant, program := f.applicantIndex.find(columns[0]), f.programIndex.find(columns[2])
	category, isUsed := f.usedCategories[string(columns[1])]
	if applicant != algo.None && isUsed && (program != algo.None || len(columns[2]) == 0) {
		f.memberships[applicant] = append(f.memberships[applicant], membership{category, program})
	}
	return nil
}

// categoryBits returns a mask in which bit i is set if an applicant is in categories[i] at a program.
func (f *frozenRound) categoryBits(applicant, program int32, categories []string) (bits uint64) {
	if f.memberships == nil {
		return 0
	}
	for _, m := range f.memberships[applicant] {
		if m.program != algo.None && m.program != program {
			continue
		}
		if index := slices.Index(categories, m.category); index >= 0 {
			bits |= 1 << index
		}
	}
	return bits
}
