package algo

import "slices"

// A kernel is the part of a round that stable matchings disagree on: the pairs
// that the reduction leaves, without the settled applicants and their seats.
type kernel struct {
	*Round
	settled int     // applicants whom every stable matching places alike
	origin  []int32 // by pair: its index in the whole round
}

func newKernel(round *Round, rankings rankings) *kernel {
	reduced := reduce(round, newClasses(round, rankings))
	k := &kernel{Round: &Round{Capacity: slices.Clone(round.Capacity), First: []int32{0}}}
	most := 0
	for _, remaining := range reduced.remaining {
		most += int(remaining)
	}
	k.Pairs, k.origin = make([]Pair, 0, most), make([]int32, 0, most)
	for applicant := range int32(round.Applicants()) {
		if reduced.settled(applicant) {
			k.Capacity[round.Pairs[reduced.applicants[applicant].committedTo].Program]--
			k.settled++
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

// project returns the kernel's part of a stable matching of the whole round.
func (k *kernel) project(round *Round, whole Matching) Matching {
	part := Matching(allNone(k.Applicants()))
	for index, origin := range k.origin {
		if whole[round.Pairs[origin].Applicant] == origin {
			part[k.Pairs[index].Applicant] = int32(index)
		}
	}
	return part
}

// lift returns the whole matching with the kernel's part replaced.
func (k *kernel) lift(round *Round, whole, part Matching) Matching {
	whole = slices.Clone(whole)
	for applicant, pair := range part {
		owner := round.Pairs[k.origin[k.First[applicant]]].Applicant
		if whole[owner] = None; pair != None {
			whole[owner] = k.origin[pair]
		}
	}
	return whole
}
