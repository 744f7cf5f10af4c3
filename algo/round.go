package algo

import "example.com/matchday/algo/internal/market"

// None marks the absence of an index, such as the pair of an unplaced applicant.
const None int32 = market.None

// A Round is a matching problem on dense indexes.
//
// Its order breaks ties. Applicants are numbered in lottery order, the luckiest first, and an applicant's tied pairs
// are tried in the order given.
type Round struct {
	// Capacity is each program's number of seats.
	Capacity []int32
	// First has an entry for each applicant and one more: applicant a owns
	// Pairs[First[a]:First[a+1]], best choice first.
	First []int32
	Pairs []Pair
}

// A Pair is an applicant and a program that rank each other. Its fields are:
//
//	Applicant     int32
//	Program       int32
//	ApplicantRank int32 // the rank that the applicant gives the program
//	ProgramRank   int32 // the rank that the program gives the applicant
type Pair = market.Pair

// Applicants returns the number of applicants.
func (r *Round) Applicants() int { return r.inner().Applicants() }

func (r *Round) inner() *market.Round {
	return &market.Round{Capacity: r.Capacity, First: r.First, Pairs: r.Pairs}
}

// A Matching gives each applicant's pair, as an index into [Round.Pairs], or [None].
type Matching []int32

// Placed returns the number of applicants who have a place.
func (m Matching) Placed() int { return market.Matching(m).Placed() }
