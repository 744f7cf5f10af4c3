package testround

import (
	"slices"
	"strconv"
)

// A Cap is a row of shared_caps, with its programs.
type Cap struct {
	Name     string
	Seats    int
	Programs []string
}

// A Minimum is a row of minimum_intakes.
type Minimum struct {
	Program string
	Minimum int
}

// WithCaps puts each group of programsEach programs under a shared cap, which has 95% of their seats. The programs
// under a cap must rank an applicant alike, so they all take the rank from the first of them that ranks the applicant.
func (r Round) WithCaps(programsEach int) Round {
	capOf := map[string]string{}
	for programs := range slices.Chunk(r.Programs, programsEach) {
		shared := Cap{Name: "C" + strconv.Itoa(len(r.Caps))}
		for _, program := range programs {
			shared.Seats, shared.Programs = shared.Seats+program.Capacity, append(shared.Programs, program.Name)
			capOf[program.Name] = shared.Name
		}
		shared.Seats = shared.Seats * 95 / 100
		r.Caps = append(r.Caps, shared)
	}
	r.Priorities = slices.Clone(r.Priorities)
	ranks := map[[2]string]int{}
	for index, entry := range r.Priorities {
		key := [2]string{capOf[entry.Program], entry.Applicant}
		if _, isKnown := ranks[key]; !isKnown {
			ranks[key] = entry.Rank
		}
		r.Priorities[index].Rank = ranks[key]
	}
	return r
}

// WithMinimums gives every program a minimum intake of a tenth of its seats. The first closedCount programs instead get
// a minimum above their capacity, which they cannot reach.
func (r Round) WithMinimums(closedCount int) Round {
	for index, program := range r.Programs {
		minimum := program.Capacity / 10
		if index < closedCount {
			minimum = program.Capacity + 1
		}
		r.Minimums = append(r.Minimums, Minimum{program.Name, minimum})
	}
	return r
}
