package algo

// cutoffGraph lays a round out for reasoning about cutoffs, each of which is a
// class. It never changes, so goroutines share one.
type cutoffGraph struct {
	*classes
	round     *Round
	choices   []choice // by pair
	ranked    []ranked // parallel to classes.pairs
	firstSeat []int32  // by program, and one more
	contested []int32  // programs with more than one class, and so a choice of cutoff
}

type choice struct{ program, class, tieEnd int32 }

type ranked struct{ pair, applicant int32 }

func newCutoffGraph(round *Round) *cutoffGraph {
	g := &cutoffGraph{
		classes:   newClasses(round, newRankings(round)),
		round:     round,
		choices:   make([]choice, len(round.Pairs)),
		ranked:    make([]ranked, len(round.Pairs)),
		firstSeat: round.seatOffsets(),
	}
	for pair := int32(0); int(pair) < len(round.Pairs); {
		for end := round.tieEnd(pair); pair < end; pair++ {
			g.choices[pair] = choice{program: round.Pairs[pair].Program, class: g.ofPair[pair], tieEnd: end}
		}
	}
	for index, pair := range g.pairs {
		g.ranked[index] = ranked{pair: pair, applicant: round.Pairs[pair].Applicant}
	}
	for program := range int32(len(round.Capacity)) {
		if g.firstClass[program+1]-g.firstClass[program] > 1 {
			g.contested = append(g.contested, program)
		}
	}
	return g
}

// A candidate is a cutoff for every program, and an assignment on the pairs
// that those cutoffs admit. A pair is admitted if its applicant is within the
// program's cutoff, and strictly within that of no better choice.
//
// Whatever the cutoffs, no placed applicant then outranks another at a program
// they would rather have. Any blocking pair involves an empty seat or an
// unplaced applicant, and stabilize removes those without losing a place. So
// the search may choose cutoffs freely.
type candidate struct {
	cutoff   []int32
	matching Matching
	placed   int
}

// admittedEnd returns the end of the applicant's pairs that no better choice rules out.
func (g *cutoffGraph) admittedEnd(cutoff []int32, applicant int32) int32 {
	first, end := g.round.First[applicant], g.round.First[applicant+1]
	for _, choice := range g.choices[first:end] {
		if choice.class < cutoff[choice.program] {
			return choice.tieEnd
		}
	}
	return end
}

// candidateOf reads the cutoffs off a stable matching.
func (g *cutoffGraph) candidateOf(stable Matching) candidate {
	cutoff := make([]int32, len(g.round.Capacity))
	copy(cutoff, g.firstClass)
	for _, pair := range stable {
		if pair != None {
			choice := g.choices[pair]
			cutoff[choice.program] = max(cutoff[choice.program], choice.class)
		}
	}
	return candidate{cutoff: cutoff, matching: stable, placed: stable.Placed()}
}
