package search

import (
	"context"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
)

// A candidate is a cutoff for every program, and an assignment of the pairs that those cutoffs admit. A pair is
// admitted if its applicant is within the program's cutoff, and not strictly within the cutoff of any better choice.
//
// With any cutoffs, no placed applicant then outranks someone at a program that they would rather have. So every
// blocking pair involves an empty seat or an unplaced applicant, and stabilize removes such pairs without losing a
// place. That is why the search may choose cutoffs freely.
type candidate struct {
	cutoff   []int32 // by program: a class
	matching market.Matching
	placed   int
}

// candidateOf returns a stable matching as a candidate. Each program's cutoff is the worst class that it has taken.
func candidateOf(g *cutoffs.Graph, stable market.Matching) candidate {
	cutoff := make([]int32, len(g.Round.Capacity))
	copy(cutoff, g.FirstClass)
	for _, pair := range stable {
		if pair != none {
			choice := g.Choices[pair]
			cutoff[choice.Program] = max(cutoff[choice.Program], choice.Class)
		}
	}
	return candidate{cutoff: cutoff, matching: stable, placed: stable.Placed()}
}

// fillCutoffs returns the largest candidate with these cutoffs, and the work that it took. It starts from the admitted
// pairs of hint, which may be nil.
func fillCutoffs(
	ctx context.Context, g *cutoffs.Graph, cutoff []int32, hint market.Matching,
) (candidate, int64, error) {
	ends := make([]int32, g.Round.Applicants())
	for applicant := range ends {
		ends[applicant] = g.AdmittedEnd(cutoff, int32(applicant))
	}
	admits := func(pair int32) bool {
		return pair < ends[g.Round.Pairs[pair].Applicant] && g.Choices[pair].Class <= cutoff[g.Choices[pair].Program]
	}
	a := assign.New(g.Round, admits)
	for applicant, pair := range hint {
		if pair != none && admits(pair) {
			a.Seat(int32(applicant), pair)
		}
	}
	err := a.Augment(ctx, a.Unplaced, assign.AnyProgram)
	work := jumpWork * (int64(len(g.Choices)) + a.Work)
	return candidate{cutoff: cutoff, matching: a.Matching, placed: a.Matching.Placed()}, work, err
}
