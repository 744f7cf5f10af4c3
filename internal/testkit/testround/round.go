// Package testround makes rounds for tests and benchmarks: from a short
// notation, at random, in realistic shapes, or from a folder of CSV files.
package testround

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"example.com/matchday/algo"
)

// A Round mirrors the input tables.
type Round struct {
	Applicants []string // everyone, with or without choices
	Programs   []Program
	Choices    []Entry // applicant_preferences
	Priorities []Entry // program_preferences
	Reserves   []Reserve
	Members    []Member // applicant_categories
	Policy     Policy
	Caps       []Cap
	Minimums   []Minimum
}

// A Reserve is a row of the reserves table.
type Reserve struct {
	Program, Category string
	Seats             int
	Exclusive, OnTop  bool
}

// A Member is a row of applicant_categories. An empty Program means that the category applies at every program.
type Member struct{ Applicant, Category, Program string }

// A Program is a row of the programs table.
type Program struct {
	Name     string
	Capacity int
}

// An Entry is a row of either preference table.
type Entry struct {
	Applicant, Program string
	Rank               int
}

// Shuffled returns the same round with its rows in another order. The policy, caps and minimums keep their order.
func (r Round) Shuffled(seed uint64) Round {
	random := rand.New(rand.NewPCG(seed, 0))
	return Round{
		Applicants: shuffled(random, r.Applicants),
		Programs:   shuffled(random, r.Programs),
		Choices:    shuffled(random, r.Choices),
		Priorities: shuffled(random, r.Priorities),
		Reserves:   shuffled(random, r.Reserves),
		Members:    shuffled(random, r.Members),
		Policy:     r.Policy,
		Caps:       r.Caps,
		Minimums:   r.Minimums,
	}
}

// AllTied returns the same round with each program's whole list as one tie.
func (r Round) AllTied() Round {
	r.Priorities = slices.Clone(r.Priorities)
	for index := range r.Priorities {
		r.Priorities[index].Rank = 1
	}
	return r
}

func shuffled[Row string | Program | Entry | Reserve | Member](random *rand.Rand, rows []Row) []Row {
	rows = slices.Clone(rows)
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return rows
}

// Indexed converts the round's lists and capacities, but not its rules, to the solver's form. Applicants and programs
// are numbered in the order of their rows.
func (r Round) Indexed() *algo.Round {
	round := &algo.Round{First: make([]int32, len(r.Applicants)+1)}
	applicants, programs := map[string]int32{}, map[string]int32{}
	for index, name := range r.Applicants {
		applicants[name] = int32(index)
	}
	for index, program := range r.Programs {
		programs[program.Name] = int32(index)
		round.Capacity = append(round.Capacity, int32(program.Capacity))
	}
	priorities := make(map[[2]int32]int32, len(r.Priorities))
	for _, entry := range r.Priorities {
		if applicant, applied := applicants[entry.Applicant]; applied {
			priorities[[2]int32{applicant, programs[entry.Program]}] = int32(entry.Rank)
		}
	}
	for _, entry := range r.Choices {
		applicant, program := applicants[entry.Applicant], programs[entry.Program]
		if priority, ranked := priorities[[2]int32{applicant, program}]; ranked {
			round.Pairs = append(round.Pairs, algo.Pair{
				Applicant: applicant, Program: program, ApplicantRank: int32(entry.Rank), ProgramRank: priority,
			})
			round.First[applicant+1]++
		}
	}
	slices.SortStableFunc(round.Pairs, func(a, b algo.Pair) int {
		return cmp.Or(cmp.Compare(a.Applicant, b.Applicant), cmp.Compare(a.ApplicantRank, b.ApplicantRank))
	})
	for applicant := range r.Applicants {
		round.First[applicant+1] += round.First[applicant]
	}
	return round
}
