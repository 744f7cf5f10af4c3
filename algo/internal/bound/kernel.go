package bound

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A Kernel is the part of a round on which stable matchings can differ: the pairs that the reduction leaves, without
// the settled applicants and their seats.
type Kernel struct {
	*market.Round
	Settled int     // the number of settled applicants
	origin  []int32 // by pair: its index in the whole round
	settled []int32 // the pairs of the settled applicants, as indexes in the whole round
}

func newKernel(round *market.Round, rankings market.Rankings) *Kernel {
	reduced := reduce(round, market.NewClasses(round, rankings))
	k := &Kernel{Round: &market.Round{Capacity: slices.Clone(round.Capacity), First: []int32{0}, Caps: round.Caps}}
	most := 0
	for _, remaining := range reduced.remaining {
		most += int(remaining)
	}
	k.Pairs, k.origin = make([]market.Pair, 0, most), make([]int32, 0, most)
	for applicant := range int32(round.Applicants()) {
		if reduced.settled(applicant) {
			pair := reduced.applicants[applicant].committedTo
			k.Capacity[round.Pairs[pair].Program]--
			k.Settled, k.settled = k.Settled+1, append(k.settled, pair)
			continue
		}
		for index := round.First[applicant]; index < round.First[applicant+1]; index++ {
			if pair := round.Pairs[index]; !reduced.dropped[index] {
				pair.Applicant = int32(k.Applicants())
				k.Pairs, k.origin = append(k.Pairs, pair), append(k.origin, index)
			}
		}
		if end := int32(len(k.Pairs)); end > k.First[k.Applicants()] {
			k.First = append(k.First, end)
		}
	}
	return k
}

// Project restricts a stable matching of the whole round to the kernel.
func (k *Kernel) Project(round *market.Round, whole market.Matching) market.Matching {
	inKernel := market.Matching(market.AllNone(k.Applicants()))
	for index, origin := range k.origin {
		if whole[round.Pairs[origin].Applicant] == origin {
			inKernel[k.Pairs[index].Applicant] = int32(index)
		}
	}
	return inKernel
}

// Lift returns a copy of a matching of the whole round, in which the kernel's applicants are placed as in inKernel.
func (k *Kernel) Lift(round *market.Round, whole, inKernel market.Matching) market.Matching {
	whole = slices.Clone(whole)
	for applicant, pair := range inKernel {
		owner := round.Pairs[k.origin[k.First[applicant]]].Applicant
		if whole[owner] = none; pair != none {
			whole[owner] = k.origin[pair]
		}
	}
	return whole
}
