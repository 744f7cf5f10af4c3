package store

import (
	"cmp"
	"slices"

	"example.com/matchday/algo"
)

// siblingPlaced is the category that the solver works out from the families.
const siblingPlaced = "sibling_placed"

// A frozenPolicy is a round's priority groups and measures while they are read.
type frozenPolicy struct {
	measures []string // the measures that some group is ordered by
	// applications has an element for each listed choice, in the order of the entries.
	applications []algo.Application
	values       [][]int32 // by measure and application
}

// A groupList is the priority groups of one program, or the default groups for programs that have none of their own.
type groupList struct {
	groups     []algo.Group
	positions  []int32  // by group: its position in priority_groups
	categories []string // by bit of algo.Group.Categories
}

// readGroups must run after readProgramRanks, because a program that has its own ranks uses no groups.
func (f *frozenRound) readGroups(each rowSource) error {
	lists := map[string]*groupList{} // by program name, with "" for the default groups
	err := each(f.ruleSetID, `SELECT program, position, categories, order_by
		FROM matchday_private.frozen_priority_groups
		WHERE rule_set_id = $1 ORDER BY position, program`, func(columns [][]byte) error {
		list := cmp.Or(lists[string(columns[0])], &groupList{})
		lists[string(columns[0])] = list
		f.addGroup(list, decodeInt32(columns[1]), newArrayReader(columns[2]), newArrayReader(columns[3]))
		return nil
	})
	if err != nil || len(lists) == 0 {
		return err
	}
	f.groups = make([]*groupList, len(f.programs))
	for program, name := range f.programs {
		if !f.hasRanks[program] {
			f.groups[program] = cmp.Or(lists[name], lists[""])
		}
	}
	f.listApplications()
	return nil
}

func (f *frozenRound) addGroup(list *groupList, position int32, categories, orderBy arrayReader) {
	var group algo.Group
	for len(categories) > 0 {
		if category := string(categories.next()); category == siblingPlaced {
			group.NeedsSibling = true
		} else {
			group.Categories |= 1 << indexIn(&list.categories, category)
			f.usedCategories[category] = category
		}
	}
	for len(orderBy) > 0 {
		group.OrderBy = append(group.OrderBy, indexIn(&f.policy.measures, string(orderBy.next())))
	}
	list.groups, list.positions = append(list.groups, group), append(list.positions, position)
}

// indexIn returns the index of a name in a list, and first appends the name if the list lacks it.
func indexIn(list *[]string, name string) int32 {
	if !slices.Contains(*list, name) {
		*list = append(*list, name)
	}
	return int32(slices.Index(*list, name))
}

// listApplications creates an application for each listed choice. It also marks each choice of an open program with
// groups as ranked, so that it becomes a pair. The solver later drops the pairs that are in no group.
func (f *frozenRound) listApplications() {
	f.policy.applications = make([]algo.Application, 0, len(f.entries))
	f.firstApplication = make([]int32, 1, len(f.first))
	for applicant := range int32(len(f.applicants)) {
		entries := f.entriesOf(applicant)
		for index, entry := range entries {
			if !f.isListed(applicant, index) {
				continue
			}
			f.policy.applications = append(f.policy.applications, algo.Application{Program: entry.program})
			if f.groups[entry.program] != nil && !f.closed[entry.program] {
				entries[index].programRank = byGroups
			}
		}
		f.firstApplication = append(f.firstApplication, int32(len(f.policy.applications)))
	}
}

// findApplication returns the index of an applicant's application to a program, or algo.None.
func (f *frozenRound) findApplication(applicant, program int32) int32 {
	first, end := f.firstApplication[applicant], f.firstApplication[applicant+1]
	index, isListed := slices.BinarySearchFunc(f.policy.applications[first:end], program,
		func(a algo.Application, program int32) int { return cmp.Compare(a.Program, program) })
	if !isListed {
		return algo.None
	}
	return first + int32(index)
}

// readValues reads the measures' values, and replaces each by a whole number that sorts the same way, the best first.
func (f *frozenRound) readValues(each rowSource) error {
	if len(f.policy.measures) == 0 {
		return nil
	}
	tables := make([]rankTable, len(f.policy.measures))
	for range tables {
		f.policy.values = append(f.policy.values, slices.Repeat([]int32{algo.None}, len(f.policy.applications)))
	}
	err := each(f.ruleSetID, `SELECT applicant, measure, programs, measure_values
		FROM matchday_private.frozen_values WHERE rule_set_id = $1`, func(columns [][]byte) error {
		applicant, measure := f.applicantIndex.find(columns[0]), slices.Index(f.policy.measures, string(columns[1]))
		if applicant != algo.None && measure >= 0 {
			f.addValues(applicant, f.policy.values[measure], &tables[measure], columns[2], columns[3])
		}
		return nil
	})
	if err != nil {
		return err
	}
	return each(f.ruleSetID, `SELECT measure, higher_is_better FROM matchday_private.frozen_measures
		WHERE rule_set_id = $1`, func(columns [][]byte) error {
		if measure := slices.Index(f.policy.measures, string(columns[0])); measure >= 0 {
			putInOrder(f.policy.values[measure], tables[measure].dense(), columns[1][0] != 0)
		}
		return nil
	})
}

// addValues stores one applicant's values of one measure in ids, which is by application, as ids in table. The value
// for the program "" applies to every program that has no row of its own.
func (f *frozenRound) addValues(applicant int32, ids []int32, table *rankTable, programList, valueList []byte) {
	programs, values := newArrayReader(programList), newArrayReader(valueList)
	// ownButMissing marks a program whose own row has a NULL value. The value for "" must not replace it.
	const ownButMissing = algo.None - 1
	elsewhere := algo.None
	for len(programs) > 0 {
		program, id := programs.next(), ownButMissing
		if value := values.next(); value != nil {
			id = int32(table.add(value))
		}
		if len(program) == 0 {
			elsewhere = id
		} else if application := f.findApplication(applicant, f.programIndex.find(program)); application != algo.None {
			ids[application] = id
		}
	}
	for application := f.firstApplication[applicant]; application < f.firstApplication[applicant+1]; application++ {
		if ids[application] == algo.None {
			ids[application] = elsewhere
		}
		ids[application] = max(ids[application], algo.None)
	}
}

// putInOrder replaces each id of a value with a number that is lower for a better value.
func putInOrder(ids []int32, order denseRanks, higherIsBetter bool) {
	for index, id := range ids {
		switch {
		case id == algo.None:
		case higherIsBetter:
			ids[index] = int32(len(order)) - order[id]
		default:
			ids[index] = order[id]
		}
	}
}

// layOutPolicy sets Options.Policy. It must run last in the layout, when every applicant and pair has its final index.
func (f *frozenRound) layOutPolicy() {
	policy := &algo.Policy{
		Groups: make([][]algo.Group, len(f.programs)), Applications: f.policy.applications, Values: f.policy.values,
		OfPair: slices.Repeat([]int32{algo.None}, len(f.Round.Pairs)), Members: f.members(),
	}
	policy.Turns, policy.Institutions = f.turnsAndInstitutions()
	if f.Options.Policy = policy; f.groups == nil {
		return
	}
	for program, list := range f.groups {
		if list != nil {
			policy.Groups[program] = list.groups
		}
	}
	for applicant := range int32(len(f.applicants)) {
		position := f.position[applicant]
		for index := f.firstApplication[applicant]; index < f.firstApplication[applicant+1]; index++ {
			application := &policy.Applications[index]
			if application.Applicant = position; f.groups[application.Program] != nil {
				categories := f.groups[application.Program].categories
				application.Categories = f.categoryBits(applicant, application.Program, categories)
			}
		}
		for pair := f.Round.First[position]; pair < f.Round.First[max(position, f.standInOf(position))+1]; pair++ {
			if program := f.Round.Pairs[pair].Program; !f.closed[program] {
				policy.OfPair[pair] = f.findApplication(applicant, program)
			}
		}
	}
}
