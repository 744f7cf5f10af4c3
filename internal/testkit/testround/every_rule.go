package testround

import "slices"

// EveryRule returns a round of [InTurns] with the other rules added, for benchmarks. In each turn, half of the programs
// share caps in fives, and a quarter have reserves. Every tenth family is twins. Every program has a minimum, and
// closed of them, spread over the turns, cannot reach theirs.
func EveryRule(applicants, turns, closed int, seed uint64) Round {
	round := InTurns(applicants, turns, seed)
	const programsPerCap = 5
	var (
		capOf        = map[string]*Cap{}
		withReserves []Program
		turn         int
	)
	for grade := range slices.Chunk(round.Programs, len(round.Programs)/turns) {
		capped := Round{Programs: grade[:len(grade)/2]}.WithCaps(programsPerCap)
		for _, shared := range capped.Caps {
			for _, program := range shared.Programs {
				capOf[program] = &shared
			}
			round.Caps = append(round.Caps, Cap{shared.Programs[0] + " and others", shared.Seats, shared.Programs})
		}
		withReserves = append(withReserves, grade[len(grade)*3/4:]...)
		closedHere := (closed + turns - 1 - turn) / turns
		round.Minimums = append(round.Minimums, Round{Programs: grade}.WithMinimums(closedHere).Minimums...)
		turn++
	}
	round.rankAlikeUnder(capOf)

	reserved := Round{Applicants: round.Applicants, Programs: withReserves}.WithReserves(seed)
	round.Reserves, round.Members = reserved.Reserves, append(round.Members, reserved.Members...)
	for index := range round.Policy.Families {
		round.Policy.Families[index].Together = index/2%10 == 0
	}
	return round
}

// rankAlikeUnder makes the programs of each cap one school, at which an applicant has one distance and one set of
// categories.
func (r *Round) rankAlikeUnder(capOf map[string]*Cap) {
	for index, institution := range r.Policy.Institutions {
		if shared := capOf[institution.Program]; shared != nil {
			r.Policy.Institutions[index].Name = shared.Name
		}
	}
	var members []Member
	for _, member := range r.Members {
		programs := []string{member.Program}
		if shared := capOf[member.Program]; shared != nil {
			programs = shared.Programs
		}
		for _, program := range programs {
			members = append(members, Member{member.Applicant, member.Category, program})
		}
	}
	r.Members = members

	// An applicant's values are side by side.
	distances := map[*Cap]float64{}
	for index, value := range r.Policy.Values {
		if index > 0 && r.Policy.Values[index-1].Applicant != value.Applicant {
			clear(distances)
		}
		if shared := capOf[value.Program]; shared != nil {
			if _, isKnown := distances[shared]; !isKnown {
				distances[shared] = value.Value
			}
			r.Policy.Values[index].Value = distances[shared]
		}
	}
}
