package store

import (
	"slices"

	"example.com/matchday/algo"
)

// frozenFamilies stores a round's families and institutions while they are read. A slice is nil if its table has no
// rows.
type frozenFamilies struct {
	members      []algo.Member // by applicant in order of name
	turns        []int32       // by program
	institutions []string      // by program
}

func (f *frozenRound) readInstitutions(each rowSource) error {
	return each(f.ruleSetID, `SELECT program, coalesce(institution, program), turn
		FROM matchday_private.frozen_institutions WHERE rule_set_id = $1`, func(columns [][]byte) error {
		if f.families.turns == nil {
			f.families.turns, f.families.institutions = make([]int32, len(f.programs)), slices.Clone(f.programs)
		}
		if program := f.programIndex.find(columns[0]); program != algo.None {
			f.families.institutions[program], f.families.turns[program] = string(columns[1]), decodeInt32(columns[2])
		}
		return nil
	})
}

func (f *frozenRound) readFamilies(each rowSource) error {
	families := numbering{}
	return each(f.ruleSetID, `SELECT applicant, family, together FROM matchday_private.frozen_families
		WHERE rule_set_id = $1`, func(columns [][]byte) error {
		if f.families.members == nil {
			f.families.members = slices.Repeat([]algo.Member{{Family: algo.None}}, len(f.applicants))
		}
		if applicant := f.applicantIndex.find(columns[0]); applicant != algo.None {
			family := families.of(string(columns[1]))
			f.families.members[applicant] = algo.Member{Family: family, Person: applicant, Together: columns[2][0] != 0}
		}
		return nil
	})
}

// A numbering gives each new name the next number.
type numbering map[string]int32

func (n numbering) of(name string) int32 {
	if _, isKnown := n[name]; !isKnown {
		n[name] = int32(len(n))
	}
	return n[name]
}

func (f *frozenRound) turnsAndInstitutions() (turns, institutions []int32) {
	turns, names := f.families.turns, f.families.institutions
	if turns == nil {
		turns, names = make([]int32, len(f.programs)), f.programs
	}
	numbers := numbering{}
	for _, name := range names {
		institutions = append(institutions, numbers.of(name))
	}
	return turns, institutions
}

// members returns the family of each of the solver's applicants. A stand-in counts as the same person as their holder.
func (f *frozenRound) members() []algo.Member {
	if f.families.members == nil {
		return nil
	}
	members := make([]algo.Member, f.Round.Applicants())
	for applicant, member := range f.families.members {
		position := f.position[applicant]
		members[position], members[max(position, f.standInOf(position))] = member, member
	}
	return members
}

// withTwinsTogether returns a lottery order in which each family's twins directly follow the earliest of them.
func (f *frozenRound) withTwinsTogether(order []int32) []int32 {
	if f.families.members == nil {
		return order
	}
	twins := map[int32][]int32{} // by family
	for _, applicant := range order {
		if member := f.families.members[applicant]; member.Together {
			twins[member.Family] = append(twins[member.Family], applicant)
		}
	}
	joined := make([]int32, 0, len(order))
	for _, applicant := range order {
		switch member := f.families.members[applicant]; {
		case !member.Together:
			joined = append(joined, applicant)
		case twins[member.Family][0] == applicant:
			joined = append(joined, twins[member.Family]...)
		}
	}
	return joined
}
