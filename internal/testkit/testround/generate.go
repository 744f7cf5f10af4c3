package testround

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

func applicantName(index int) string { return "a" + strconv.Itoa(index) }
func programName(index int) string   { return "P" + strconv.Itoa(index) }

// blank returns a round with applicants and programs, but no lists.
func blank(applicants, programs int, capacity func() int) Round {
	var round Round
	for index := range applicants {
		round.Applicants = append(round.Applicants, applicantName(index))
	}
	for index := range programs {
		round.Programs = append(round.Programs, Program{Name: programName(index), Capacity: capacity()})
	}
	return round
}

func (r *Round) addPair(applicant, program, applicantRank, programRank int) {
	a, p := r.Applicants[applicant], r.Programs[program].Name
	r.Choices = append(r.Choices, Entry{Applicant: a, Program: p, Rank: applicantRank})
	r.Priorities = append(r.Priorities, Entry{Applicant: a, Program: p, Rank: programRank})
}

// Small returns a random round that is small enough for brute force, with short lists and ties on both sides. About one
// program in twenty has no seats.
func Small(seed uint64, maxCapacity int) Round {
	random := rand.New(rand.NewPCG(seed, 1))
	applicants := 2 + random.IntN(6)
	programs := max(2, applicants/maxCapacity+random.IntN(3)-1)
	round := blank(applicants, programs, func() int {
		if random.IntN(20) == 0 {
			return 0
		}
		return 1 + random.IntN(maxCapacity)
	})
	density, applicantRanks, programRanks := 30+random.IntN(50), 1+random.IntN(4), 1+random.IntN(5)
	for applicant := range applicants {
		for _, program := range random.Perm(programs) {
			if random.IntN(100) < density {
				round.addPair(applicant, program, random.IntN(applicantRanks), random.IntN(programRanks))
			}
		}
	}
	return round
}

// A Shape is a kind of realistic round. In every shape there is about one seat for each applicant, applicants list ten
// choices on average, and the most popular program is five times as popular as the least.
type Shape string

// The shapes.
const (
	School Shape = "school" // strict choices; programs rank in five priority classes
	Score  Shape = "score"  // a few tied choices; programs rank by a score out of 100
	Pairs  Shape = "pairs"  // one seat a program; small ties on both sides
)

// Generate returns a round of this shape.
func (s Shape) Generate(applicants int, seed uint64) Round {
	const pairsTie = 4 // the longest tie in the shape Pairs
	seats, classes, tiedPercent := min(100, max(1, applicants/20)), 5, 0
	switch s {
	case Score:
		classes, tiedPercent = 100, 20
	case Pairs:
		seats, tiedPercent = 1, 50
	}
	random := rand.New(rand.NewPCG(seed, 2))
	programs := max(1, applicants/seats)
	round := blank(applicants, programs, func() int { return seats })

	type application struct{ applicant, score int }
	const scale = 1 << 20
	received := make([][]application, programs)
	for applicant, name := range round.Applicants {
		merit, rank, tie := random.IntN(scale*6/10), 0, 0
		for _, program := range popularPrograms(random, programs, min(programs, 5+random.IntN(11))) {
			if tie++; rank == 0 || random.IntN(100) >= tiedPercent || s == Pairs && tie > pairsTie {
				rank, tie = rank+1, 1
			}
			round.Choices = append(round.Choices,
				Entry{Applicant: name, Program: round.Programs[program].Name, Rank: rank})
			received[program] = append(received[program], application{applicant, merit + random.IntN(scale*4/10)})
		}
	}
	for program, applications := range received {
		slices.SortStableFunc(applications, func(a, b application) int { return cmp.Compare(a.score, b.score) })
		for place, application := range applications {
			rank := application.score * classes / scale
			if s == Pairs {
				rank = place / pairsTie
			}
			round.Priorities = append(round.Priorities, Entry{
				Applicant: round.Applicants[application.applicant], Program: round.Programs[program].Name,
				Rank: rank + 1,
			})
		}
	}
	return round
}

// WithReserves gives every program three reserves, none of them exclusive, and puts applicants in their categories at
// random, so that the categories overlap. "income" is a minimum of 20% of the seats for 30% of the applicants, "needs"
// is 5% on top for 8%, and "district" is a minimum of 10% for 10%.
func (r Round) WithReserves(seed uint64) Round {
	random := rand.New(rand.NewPCG(seed, 5))
	for _, kind := range []struct {
		Reserve       // its Seats are a percentage of the capacity
		memberPercent int
	}{
		{Reserve{Category: "income", Seats: 20}, 30},
		{Reserve{Category: "needs", Seats: 5, OnTop: true}, 8},
		{Reserve{Category: "district", Seats: 10}, 10},
	} {
		for _, program := range r.Programs {
			reserve := kind.Reserve
			reserve.Program, reserve.Seats = program.Name, program.Capacity*kind.Seats/100
			r.Reserves = append(r.Reserves, reserve)
		}
		for _, applicant := range r.Applicants {
			if random.IntN(100) < kind.memberPercent {
				r.Members = append(r.Members, Member{Applicant: applicant, Category: kind.Category})
			}
		}
	}
	return r
}

// popularPrograms draws count different programs. A program's weight rises linearly with its index, from 1 to 5.
func popularPrograms(random *rand.Rand, programs, count int) []int {
	var drawn []int
	for len(drawn) < count {
		popularity := math.Sqrt(float64(1_000_000+random.IntN(24_000_000))) / 1000
		if program := int((popularity - 1) / 4 * float64(programs)); !slices.Contains(drawn, program) {
			drawn = append(drawn, program)
		}
	}
	return drawn
}

// An Extreme is a family of rounds on which careless code takes quadratic time.
type Extreme struct {
	Name     string
	Generate func(pairs int) Round
}

// Extremes lists the families.
func Extremes() []Extreme {
	side := func(pairs int) int { return int(math.Sqrt(float64(pairs))) }
	tied := func(int) int { return 1 }
	strict := func(index int) int { return index }
	return []Extreme{
		{"everyone tied everywhere", func(n int) Round { return complete(side(n)*5/4, side(n)*4/5, 1, tied, tied) }},
		{"one huge program", func(n int) Round { return complete(n, 1, n/2, tied, func(a int) int { return a % 3 }) }},
		{"long strict lists", func(n int) Round { return Agreed(side(n)) }},
		{"long tied lists", func(n int) Round { return complete(20, n/20, 1, tied, strict) }},
		{"far more applicants than seats", func(n int) Round { return complete(n/5, 5, 2, strict, tied) }},
		{"a chain through the round", func(n int) Round { return Chain(n / 2) }},
		{"a tied chain through the round", func(n int) Round { return tiedChain(n / 2) }},
	}
}

// complete returns a round in which every applicant and every program rank each other. All applicants give a program
// the same rank, and all programs give an applicant the same rank.
func complete(applicants, programs, capacity int, rankOfProgram, rankOfApplicant func(int) int) Round {
	round := blank(applicants, programs, func() int { return capacity })
	for applicant := range applicants {
		for program := range programs {
			round.addPair(applicant, program, rankOfProgram(program), rankOfApplicant(applicant))
		}
	}
	return round
}

// Agreed returns a round in which each side agrees on one complete, strict ranking of the other. Its only stable
// matching places applicant ai at program Pi.
func Agreed(size int) Round {
	inOrder := func(index int) int { return index }
	return complete(size, size, 1, inOrder, inOrder)
}

// Chain returns a round in which a0 displaces a1 from P0, a1 then displaces a2 from P1, and so on. Applicant ai ends at
// program Pi.
func Chain(size int) Round {
	round := blank(size, size, func() int { return 1 })
	for applicant := range size {
		if applicant > 0 {
			round.addPair(applicant, applicant-1, 1, 2)
		}
		round.addPair(applicant, applicant, 2, 1)
	}
	return round
}

// tiedChain is [Chain] with every rank tied. Placing everyone can take an augmenting path through the whole round.
func tiedChain(size int) Round {
	round := Chain(size)
	for index := range round.Choices {
		round.Choices[index].Rank, round.Priorities[index].Rank = 1, 1
	}
	return round
}
