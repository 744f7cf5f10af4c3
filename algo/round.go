package algo

import (
	"fmt"
	"slices"
)

// None stands where an applicant has no pair or no program.
const None int32 = -1

// The limits follow from packing a held pair into one 64-bit heap key.
const (
	maxPairs     = 1 << pairBits
	maxRank      = 1 << rankBits
	maxProposals = 1<<heldBits - 1
)

// A Round is a matching problem on dense indexes.
//
// Its order settles what the ranks leave open: applicants are numbered in
// lottery order, the luckiest first, and an applicant's tied pairs are tried in
// the order given.
type Round struct {
	// Capacity is each program's number of seats.
	Capacity []int32
	// First has an entry for each applicant and one more: applicant a owns
	// Pairs[First[a]:First[a+1]], best choice first.
	First []int32
	Pairs []Pair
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

func (r *Round) validate() error {
	if len(r.Pairs) >= maxPairs {
		return fmt.Errorf("the round has %d pairs; the limit is %d", len(r.Pairs), maxPairs-1)
	}
	for program, seats := range r.Capacity {
		if seats < 0 {
			return fmt.Errorf("program %d has capacity %d; give it 0 or more", program, seats)
		}
	}
	if err := r.validateFirst(); err != nil {
		return err
	}
	listedBy := allNone(len(r.Capacity))
	for applicant := range int32(r.Applicants()) {
		for index := r.First[applicant]; index < r.First[applicant+1]; index++ {
			pair := r.Pairs[index]
			switch {
			case pair.Applicant != applicant:
				return fmt.Errorf("pair %d names applicant %d, but First gives it to applicant %d", index, pair.Applicant, applicant)
			case pair.Program < 0 || int(pair.Program) >= len(r.Capacity):
				return fmt.Errorf("pair %d names program %d, but there are %d programs", index, pair.Program, len(r.Capacity))
			case listedBy[pair.Program] == applicant:
				return fmt.Errorf("pair %d repeats applicant %d and program %d; keep one", index, applicant, pair.Program)
			case min(pair.ApplicantRank, pair.ProgramRank) < 0 || max(pair.ApplicantRank, pair.ProgramRank) >= maxRank:
				return fmt.Errorf("pair %d has ranks %d and %d; use 0 to %d", index, pair.ApplicantRank, pair.ProgramRank, maxRank-1)
			case index > r.First[applicant] && pair.ApplicantRank < r.Pairs[index-1].ApplicantRank:
				return fmt.Errorf("pair %d is out of order; list applicant %d's best choice first", index, applicant)
			}
			listedBy[pair.Program] = applicant
		}
	}
	return nil
}

func (r *Round) validateFirst() error {
	end := int32(0)
	for applicant, first := range r.First {
		if first < end || applicant == 0 && first != 0 {
			return fmt.Errorf("the value First[%d] is %d; First must start at 0 and never fall", applicant, first)
		}
		end = first
	}
	if int(end) != len(r.Pairs) {
		return fmt.Errorf("the last value of First is %d; it must be the number of pairs, %d", end, len(r.Pairs))
	}
	return nil
}

// tieEnd returns the index after the last pair that its applicant ranks like this one.
func (r *Round) tieEnd(pair int32) int32 {
	rank, last := r.Pairs[pair].ApplicantRank, r.First[r.Pairs[pair].Applicant+1]
	for pair < last && r.Pairs[pair].ApplicantRank == rank {
		pair++
	}
	return pair
}

// prefers reports whether an applicant would strictly rather have a pair than their own, which may be None.
func (r *Round) prefers(pair, own int32) bool {
	return own == None || r.Pairs[pair].ApplicantRank < r.Pairs[own].ApplicantRank
}

// emptySeats returns the number in each program.
func (r *Round) emptySeats(matching Matching) []int32 {
	room := slices.Clone(r.Capacity)
	for _, pair := range matching {
		if pair != None {
			room[r.Pairs[pair].Program]--
		}
	}
	return room
}

// offsets divides one flat array among the programs: program p owns the range
// offsets[p]:offsets[p+1]. It gets an element for each of its pairs, but no
// more than limit(p).
func (r *Round) offsets(limit func(program int) int64) []int32 {
	offsets := make([]int32, len(r.Capacity)+1)
	for _, pair := range r.Pairs {
		offsets[pair.Program+1]++
	}
	for program := range r.Capacity {
		offsets[program+1] = offsets[program] + int32(min(int64(offsets[program+1]), limit(program)))
	}
	return offsets
}

func (r *Round) seatOffsets() []int32 {
	return r.offsets(func(program int) int64 { return int64(r.Capacity[program]) })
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

func allNone(length int) []int32 { return slices.Repeat([]int32{None}, length) }
