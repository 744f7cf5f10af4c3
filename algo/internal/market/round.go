// Package market defines the round as every method sees it: applicants, programs and pairs on dense indexes, and the
// same pairs from the programs' side.
//
// Throughout the solver, a variable named pair is usually an index into [Round.Pairs], own is the pair at which an
// applicant is placed, and shared is the index of a shared cap. A comment such as "by program" says what indexes a
// slice, and "and one more" says that a last element marks the end of the last range.
package market

import "slices"

// None marks the absence of an index, such as the pair of an unplaced applicant.
const None int32 = -1

// The limits come from package seatheap, which packs a pair and its rank into one 64-bit key.
const (
	PairBits = 25
	RankBits = 25
	MaxPairs = 1 << PairBits
	MaxRank  = 1 << RankBits
)

// A Round is an algo.Round together with its shared caps. See algo.Round for the order of its elements.
type Round struct {
	Capacity []int32 // by program
	First    []int32 // by applicant, and one more: index into Pairs
	Pairs    []Pair
	Caps     *Caps // nil if no program is under a cap
}

// A Pair is an applicant and a program that rank each other.
type Pair struct {
	Applicant     int32
	Program       int32
	ApplicantRank int32 // the rank that the applicant gives the program
	ProgramRank   int32 // the rank that the program gives the applicant
}

// Applicants returns the number of applicants.
func (r *Round) Applicants() int { return max(len(r.First)-1, 0) }

// TieEnd returns the index just after the tie that a pair is in, on its applicant's list.
func (r *Round) TieEnd(pair int32) int32 {
	rank, last := r.Pairs[pair].ApplicantRank, r.First[r.Pairs[pair].Applicant+1]
	for pair < last && r.Pairs[pair].ApplicantRank == rank {
		pair++
	}
	return pair
}

// Prefers reports whether an applicant would strictly rather have a pair than their own, which may be None.
func (r *Round) Prefers(pair, own int32) bool {
	return own == None || r.Pairs[pair].ApplicantRank < r.Pairs[own].ApplicantRank
}

// NobodyIsWorseOff reports whether each applicant likes their place in a matching at least as well as in another.
func (r *Round) NobodyIsWorseOff(matching, than Matching) bool {
	for applicant, was := range than {
		if was != None && r.Prefers(was, matching[applicant]) {
			return false
		}
	}
	return true
}

// EmptySeats returns, by program, the seats that a matching leaves empty. The number is negative for an overfull one.
func (r *Round) EmptySeats(matching Matching) []int32 {
	room := slices.Clone(r.Capacity)
	for _, pair := range matching {
		if pair != None {
			room[r.Pairs[pair].Program]--
		}
	}
	return room
}

// Offsets divides one flat array among the programs: program p owns the range offsets[p]:offsets[p+1]. Each program
// gets an element for each of its pairs, but no more than limit(p).
func (r *Round) Offsets(limit func(program int) int64) []int32 {
	offsets := make([]int32, len(r.Capacity)+1)
	for _, pair := range r.Pairs {
		offsets[pair.Program+1]++
	}
	for program := range r.Capacity {
		offsets[program+1] = offsets[program] + int32(min(int64(offsets[program+1]), limit(program)))
	}
	return offsets
}

// SeatOffsets is [Round.Offsets] with an element for each seat that could be taken.
func (r *Round) SeatOffsets() []int32 {
	return r.Offsets(func(program int) int64 { return int64(r.Capacity[program]) })
}

// A Matching gives each applicant's pair, as an index into [Round.Pairs], or [None].
type Matching []int32

// Placed returns the number of applicants who have a place.
func (m Matching) Placed() int {
	placed := 0
	for _, pair := range m {
		if pair != None {
			placed++
		}
	}
	return placed
}

// AllNone returns a slice full of [None].
func AllNone(length int) []int32 { return slices.Repeat([]int32{None}, length) }

// OneIf returns 1 for true and 0 for false. It compiles to code without a branch, which is faster where the processor
// cannot predict the condition.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// ChoiceNumbers gives each pair 1 for its applicant's first choice, and so on. Tied programs are one choice.
func (r *Round) ChoiceNumbers() []int32 {
	numbers := make([]int32, len(r.Pairs))
	for index, pair := range r.Pairs {
		if numbers[index] = 1; int32(index) > r.First[pair.Applicant] {
			numbers[index] = numbers[index-1] + int32(OneIf(pair.ApplicantRank > r.Pairs[index-1].ApplicantRank))
		}
	}
	return numbers
}

// Sum adds up the values of the pairs that are in the matching.
func (m Matching) Sum(byPair []int32) (sum int64) {
	for _, pair := range m {
		if pair != None {
			sum += int64(byPair[pair])
		}
	}
	return sum
}

// IsBetter reports whether the matching places more than another, or as many with a lower sum.
func (m Matching) IsBetter(other Matching, byPair []int32) bool {
	placed, otherPlaced := m.Placed(), other.Placed()
	return placed > otherPlaced || placed == otherPlaced && m.Sum(byPair) < other.Sum(byPair)
}
