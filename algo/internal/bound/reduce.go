package bound

import "example.com/matchday/algo/internal/market"

// A reduction drops pairs that are in no stable matching. It applies two rules until neither drops a pair, in time
// linear in the pairs:
//
//   - An applicant is committed to a program that is their only remaining first choice. If a program of c seats has c
//     committed applicants, drop the pairs that it ranks below all c.
//   - An applicant a is safe at a program of c seats if it ranks at most c remaining applicants at least as well as a,
//     counting a. Drop the pairs that a ranks below that program.
//
// The remaining pairs have exactly the stable matchings of the round. Under caps they may have others as well.
type reduction struct {
	round      *market.Round
	classes    *market.Classes
	dropped    []bool // by pair
	applicants []reducedApplicant
	programs   []reducedProgram
	remaining  []int32 // by class: the number of pairs not dropped
	committed  []int32 // by class: the number of committed pairs
	pending    []int32 // programs at which a rule may apply
}

type reducedApplicant struct {
	firstTieEnd  int32 // the end of the best tie that has a pair left
	firstChoices int32 // the number of pairs left in that tie
	committedTo  int32 // the pair, if only one is left in that tie; otherwise none
	end          int32 // pairs from here on are dropped
}

type reducedProgram struct {
	safeEnd   int32 // all applicants in the classes before this one are safe
	safe      int32 // the number of pairs left in those classes
	end       int32 // classes from here on are dropped
	committed int32 // the number of committed applicants
	pending   bool
}

func reduce(round *market.Round, classes *market.Classes) *reduction {
	r := &reduction{
		round:      round,
		classes:    classes,
		dropped:    make([]bool, len(round.Pairs)),
		applicants: make([]reducedApplicant, round.Applicants()),
		programs:   make([]reducedProgram, len(round.Capacity)),
		remaining:  make([]int32, classes.Count()),
		committed:  make([]int32, classes.Count()),
	}
	for class := range r.remaining {
		r.remaining[class] = classes.Start[class+1] - classes.Start[class]
	}
	for program := range int32(len(r.programs)) {
		r.programs[program] = reducedProgram{safeEnd: classes.FirstClass[program], end: classes.FirstClass[program+1]}
		r.revisit(program)
	}
	for applicant := range int32(len(r.applicants)) {
		r.applicants[applicant] = reducedApplicant{
			firstTieEnd: round.First[applicant], committedTo: none, end: round.First[applicant+1],
		}
		r.findFirstChoices(applicant)
	}
	// Invariant: no stable matching uses a dropped pair.
	for len(r.pending) > 0 {
		program := r.pending[len(r.pending)-1]
		r.pending = r.pending[:len(r.pending)-1]
		r.programs[program].pending = false
		r.dropOutranked(program)
		// Nobody is safe at a program under a cap, because the cap may be full.
		if round.CapOf(program) == none {
			r.dropFallbacks(program)
		}
	}
	return r
}

func (r *reduction) revisit(program int32) {
	if !r.programs[program].pending {
		r.programs[program].pending = true
		r.pending = append(r.pending, program)
	}
}

// dropOutranked is the first rule.
func (r *reduction) dropOutranked(index int32) {
	program := &r.programs[index]
	for program.end > r.classes.FirstClass[index] &&
		program.committed-r.committed[program.end-1] >= r.round.Capacity[index] {
		program.end--
		for _, pair := range r.classes.Members(program.end) {
			r.drop(pair)
		}
	}
}

// dropFallbacks is the second rule.
func (r *reduction) dropFallbacks(index int32) {
	program := &r.programs[index]
	for program.safeEnd < program.end && program.safe+r.remaining[program.safeEnd] <= r.round.Capacity[index] {
		class := program.safeEnd
		program.safe += r.remaining[class]
		program.safeEnd++
		for _, pair := range r.classes.Members(class) {
			if r.dropped[pair] {
				continue
			}
			safe := r.round.Pairs[pair]
			applicant := &r.applicants[safe.Applicant]
			for r.round.Pairs[applicant.end-1].ApplicantRank > safe.ApplicantRank {
				applicant.end--
				r.drop(applicant.end)
			}
		}
	}
}

func (r *reduction) drop(index int32) {
	if r.dropped[index] {
		return
	}
	r.dropped[index] = true
	pair, class := r.round.Pairs[index], r.classes.OfPair[index]
	program, applicant := &r.programs[pair.Program], &r.applicants[pair.Applicant]
	r.remaining[class]--
	if class < program.safeEnd {
		program.safe--
	}
	r.revisit(pair.Program)
	if index == applicant.committedTo {
		applicant.committedTo = none
		r.committed[class]--
		program.committed--
	}
	if index < applicant.firstTieEnd {
		applicant.firstChoices--
		r.findFirstChoices(pair.Applicant)
	}
}

func (r *reduction) findFirstChoices(index int32) {
	applicant := &r.applicants[index]
	for applicant.firstChoices == 0 && applicant.firstTieEnd < applicant.end {
		pair := applicant.firstTieEnd
		for applicant.firstTieEnd = r.round.TieEnd(pair); pair < applicant.firstTieEnd; pair++ {
			applicant.firstChoices += int32(market.OneIf(!r.dropped[pair]))
		}
	}
	if applicant.firstChoices != 1 {
		return
	}
	only := applicant.firstTieEnd - 1
	for r.dropped[only] {
		only--
	}
	program := r.round.Pairs[only].Program
	applicant.committedTo = only
	r.committed[r.classes.OfPair[only]]++
	r.programs[program].committed++
	r.revisit(program)
}

// settled reports whether every stable matching gives the applicant the same program.
func (r *reduction) settled(applicant int32) bool {
	pair := r.applicants[applicant].committedTo
	return pair != none && r.classes.OfPair[pair] < r.programs[r.round.Pairs[pair].Program].safeEnd
}
