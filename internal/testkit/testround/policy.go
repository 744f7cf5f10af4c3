package testround

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

// A Policy mirrors the input tables for priority groups and families. In all of them, an empty Program is loaded as
// NULL.
type Policy struct {
	Groups       []Group
	Measures     []Measure
	Values       []Value
	Families     []Relative
	Institutions []Institution
}

// A Group is a row of priority_groups.
type Group struct {
	Program, Name       string
	Position            int
	Categories, OrderBy []string
}

// A Measure is a row of measures.
type Measure struct {
	Name, Unit     string
	HigherIsBetter bool
}

// A Value is a row of applicant_measures.
type Value struct {
	Applicant, Measure, Program string
	Value                       float64
}

// A Relative is a row of families.
type Relative struct {
	Applicant, Family string
	Together          bool
}

// An Institution is a row of institutions.
type Institution struct {
	Program, Name string
	Turn          int
}

// WithPolicy replaces the programs' lists by five priority groups that are typical of English schools, each ordered by
// a distance in whole metres. Of the applicants, 1% are in care, 20% have a sibling at their first choice, and 60% live
// in the catchment area of their first choice.
func (r Round) WithPolicy(seed uint64) Round {
	random := rand.New(rand.NewPCG(seed, 6))
	r.Priorities, r.Members = nil, slices.Clip(r.Members)
	r.Policy.Measures = []Measure{{Name: "distance", Unit: "metres"}}
	for index, group := range []Group{
		{Name: "Children in care", Categories: []string{"in_care"}},
		{Name: "Siblings in the catchment area", Categories: []string{"sibling", "catchment"}},
		{Name: "Other siblings", Categories: []string{"sibling"}},
		{Name: "The catchment area", Categories: []string{"catchment"}},
		{Name: "All others"},
	} {
		group.Position, group.OrderBy = index+1, []string{"distance"}
		r.Policy.Groups = append(r.Policy.Groups, group)
	}
	for index, choice := range r.Choices {
		r.Policy.Values = append(r.Policy.Values,
			Value{choice.Applicant, "distance", choice.Program, float64(100 + random.IntN(9900))})
		if index > 0 && r.Choices[index-1].Applicant == choice.Applicant {
			continue
		}
		for _, chance := range []struct {
			Member
			percent int
		}{
			{Member{choice.Applicant, "in_care", ""}, 1},
			{Member{choice.Applicant, "sibling", choice.Program}, 20},
			{Member{choice.Applicant, "catchment", choice.Program}, 60},
		} {
			if random.IntN(100) < chance.percent {
				r.Members = append(r.Members, chance.Member)
			}
		}
	}
	return r
}

// InTurns returns a [School] round under [Round.WithPolicy], in which every school has a program for each grade, and
// each grade is a turn. A fifth of the applicants have a sibling, whose place gives them priority.
func InTurns(applicants, turns int, seed uint64) Round {
	var whole Round
	var institutions []Institution
	for turn := range turns {
		grade, suffix := School.Generate(applicants/turns, seed+uint64(turn)), "-"+strconv.Itoa(turn)
		for _, name := range grade.Applicants {
			whole.Applicants = append(whole.Applicants, name+suffix)
		}
		for _, program := range grade.Programs {
			whole.Programs = append(whole.Programs, Program{program.Name + suffix, program.Capacity})
			institutions = append(institutions, Institution{program.Name + suffix, program.Name, turn})
		}
		for _, choice := range grade.Choices {
			whole.Choices = append(whole.Choices,
				Entry{choice.Applicant + suffix, choice.Program + suffix, choice.Rank})
		}
	}
	whole = whole.WithPolicy(seed)
	whole.Policy.Institutions = institutions
	whole.Policy.Groups[2] = Group{
		Name: "Siblings of this round", Position: 3, Categories: []string{"sibling_placed"},
		OrderBy: []string{"distance"},
	}
	drawn := rand.New(rand.NewPCG(seed, 7)).Perm(len(whole.Applicants))
	for index, applicant := range drawn[:len(drawn)/10*2] {
		whole.Policy.Families = append(whole.Policy.Families,
			Relative{Applicant: whole.Applicants[applicant], Family: "f" + strconv.Itoa(index/2)})
	}
	return whole
}
