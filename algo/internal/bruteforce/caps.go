package bruteforce

import (
	"math/rand/v2"
	"slices"

	"example.com/matchday/algo"
)

// RandomCaps puts most programs under a few caps, and has each cap's programs rank an applicant alike.
func RandomCaps(round *algo.Round, seed uint64) *algo.Caps {
	random, caps := rand.New(rand.NewPCG(seed, 8)), &algo.Caps{}
	count := 1 + random.IntN(1+len(round.Capacity)/3)
	together := make([]int32, count)
	for _, capacity := range round.Capacity {
		shared := algo.None
		if random.IntN(5) > 0 {
			shared = random.Int32N(int32(count))
			together[shared] += capacity
		}
		caps.Of = append(caps.Of, shared)
	}
	for _, seats := range together {
		caps.Seats = append(caps.Seats, seats-random.Int32N(1+(2*seats+1)/3))
	}
	ranks := map[[2]int32]int32{}
	for index, pair := range round.Pairs {
		if key := [2]int32{pair.Applicant, caps.Of[pair.Program]}; key[1] != algo.None {
			if _, isKnown := ranks[key]; !isKnown {
				ranks[key] = pair.ProgramRank
			}
			round.Pairs[index].ProgramRank = ranks[key]
		}
	}
	return caps
}

// UnderCaps lists every matching that is stable under caps, when these seats are held.
func UnderCaps(round *algo.Round, caps *algo.Caps, held algo.Matching) (found []algo.Matching) {
	eachMatching(round, held, func(matching algo.Matching, room []int32) {
		if isStableUnderCaps(round, caps, held, matching, room) {
			found = append(found, slices.Clone(matching))
		}
	})
	return found
}

func isStableUnderCaps(round *algo.Round, caps *algo.Caps, held, matching algo.Matching, room []int32) bool {
	capAt := func(pair int32) int32 {
		if pair == algo.None {
			return algo.None
		}
		return caps.Of[round.Pairs[pair].Program]
	}
	capRoom := slices.Clone(caps.Seats)
	for _, pair := range matching {
		if capAt(pair) != algo.None {
			capRoom[capAt(pair)]--
		}
	}
	for index, pair := range round.Pairs {
		shared := caps.Of[pair.Program]
		hasSeat := room[pair.Program] > 0
		hasCapSeat := shared == algo.None || capRoom[shared] > 0 || capAt(matching[pair.Applicant]) == shared
		for applicant, rival := range matching {
			if rival == held[applicant] {
				continue
			}
			outranks := pair.ProgramRank < round.Pairs[rival].ProgramRank
			isHere := round.Pairs[rival].Program == pair.Program
			hasEntered := shared != algo.None && capAt(rival) == shared && capAt(held[applicant]) != shared
			if rival == int32(index) && (room[pair.Program] < 0 || hasEntered && capRoom[shared] < 0) {
				return false
			}
			hasSeat, hasCapSeat = hasSeat || isHere && outranks, hasCapSeat || hasEntered && outranks
		}
		if hasSeat && hasCapSeat && pair.ApplicantRank < ownRank(round, matching, int(pair.Applicant)) {
			return false
		}
	}
	return true
}
