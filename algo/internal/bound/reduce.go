package bound

import "example.com/matchday/algo/internal/market"

// reduction drops pairs that no stable matching holds, by two rules that it
// applies until neither fires, in time linear in the pairs:
//
//   - If c applicants each have a program of c seats as their only remaining
//     first choice, drop the pairs that it ranks below all c.
//   - If a program of c seats ranks at most c remaining applicants as well as a,
//     a included, drop the pairs that a ranks below it.
//
// What remains has exactly the round's stable matchings, or under caps at least those.
type reduction struct {
	round      *market.Round
	classes    *market.Classes
	dropped    []bool // by pair
	applicants []reducedApplicant
	programs   []reducedProgram
	remaining  []int32 // by class
	committed  []int32 // by class: pairs that are their applicant's only first choice
	pending    []int32 // programs on which a rule may fire
}

type reducedApplicant struct {
	firstTieEnd  int32 // the end of the best tie that has a pair left
	firstChoices int32 // pairs left in that tie
	committedTo  int32 // the only one, or none
	end          int32 // pairs from here on are dropped
}

type reducedProgram struct {
	safeEnd   int32 // the classes before this fit into the seats together
	safe      int32 // pairs left in them
	end       int32 // classes from here on are dropped
	committed int32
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
	for len(r.pending) > 0 {
		program := r.pending[len(r.pending)-1]
		r.pending = r.pending[:len(r.pending)-1]
		r.programs[program].pending = false
		r.dropOutranked(program)
		if round.CapOf(program) == none { // else the cap may be full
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
