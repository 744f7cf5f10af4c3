package store

import (
	"iter"

	"example.com/matchday/algo"
)

// If moves need consent, an accepted seat is retained: it stays taken even if its holder is placed at a better choice.
// The solver gives each applicant only one seat, so such a holder gets a stand-in. The stand-in is an extra applicant
// who directly follows the holder in lottery order, holds the retained seat, and lists nothing else. A holder who has
// no offer of another seat then competes only for choices that are better than the retained one.

// A retainedSeat is a retained seat as the hold snapshot records it.
type retainedSeat struct {
	program, reserve int32
	programRank      rankID
}

// standIns records which of the solver's applicants are stand-ins. The slices are by applicant of [Input.Round].
type standIns struct {
	isStandIn       []bool
	lotteryPosition []int32 // from 1, not counting stand-ins; a stand-in has the position of their holder
	// withOtherSeat counts the stand-ins whose holder already has an offer elsewhere.
	withOtherSeat int
}

// rankRetained saves the ranks that a program gives the applicants who retain a seat there.
func (f *frozenRound) rankRetained(program int32, applicants []int32, ranks arrayReader) {
	if len(f.retained) == 0 {
		return
	}
	for _, applicant := range applicants {
		rank := ranks.next()
		if seat := f.retained[applicant]; seat != nil && seat.program == program && rank != nil {
			seat.programRank = f.programRanks.add(rank)
		}
	}
}

// addStandIns rebuilds the round with a stand-in after each applicant who retains a seat.
func (f *frozenRound) addStandIns(programRank denseRanks) {
	round, sources, held := *f.Round, f.sources, f.Options.Held
	var oldReserves algo.Reserves
	reserves := f.Options.Reserves
	if reserves != nil {
		oldReserves, reserves.Members, reserves.Held = *reserves, nil, nil
	}
	f.Round.First, f.Round.Pairs, f.sources, f.Options.Held, f.standIns = []int32{0}, nil, nil, nil, &standIns{}

	addPair := func(pair algo.Pair, from source, members uint32) (index int32) {
		pair.Applicant = int32(len(f.Round.First) - 1)
		if f.Round.Pairs, f.sources = append(f.Round.Pairs, pair), append(f.sources, from); reserves != nil {
			reserves.Members = append(reserves.Members, members)
		}
		return int32(len(f.Round.Pairs) - 1)
	}
	endApplicant := func(position, heldPair, heldReserve int32, isStandIn bool) {
		f.Round.First = append(f.Round.First, int32(len(f.Round.Pairs)))
		f.Options.Held = append(f.Options.Held, heldPair)
		f.standIns.isStandIn = append(f.standIns.isStandIn, isStandIn)
		if f.standIns.lotteryPosition = append(f.standIns.lotteryPosition, position+1); reserves != nil {
			reserves.Held = append(reserves.Held, heldReserve)
		}
	}

	order := make([]int32, len(f.position))
	for applicant, position := range f.position {
		order[position] = int32(applicant)
	}
	for position := range int32(len(order)) {
		applicant, own := order[position], held[position]
		seat := f.retained[applicant]
		hasNoOther := seat != nil && round.Pairs[own].Program == seat.program
		f.position[applicant] = int32(len(f.Round.First) - 1)
		heldPair, heldReserve := algo.None, algo.None
		for pair := round.First[position]; pair < round.First[position+1]; pair++ {
			if seat != nil && round.Pairs[pair].Program == seat.program ||
				hasNoOther && round.Pairs[pair].ApplicantRank >= round.Pairs[own].ApplicantRank {
				continue
			}
			index := addPair(round.Pairs[pair], sources[pair], f.membersAt(applicant, round.Pairs[pair].Program))
			if pair == own {
				if heldPair = index; reserves != nil {
					heldReserve = oldReserves.Held[position]
				}
			}
		}
		if endApplicant(position, heldPair, heldReserve, false); seat == nil {
			continue
		}
		from := source{applicantRank: unranked, programRank: seat.programRank}
		if hasNoOther {
			from = sources[own]
		} else {
			f.standIns.withOtherSeat++
		}
		pair := algo.Pair{Program: seat.program, ProgramRank: programRank.of(seat.programRank)}
		endApplicant(position, addPair(pair, from, f.membersAt(applicant, seat.program)), seat.reserve, true)
	}
}

// standInOf returns an applicant's stand-in, or algo.None.
func (in *Input) standInOf(applicant int32) int32 {
	if s := in.standIns; s != nil && int(applicant)+1 < len(s.isStandIn) && s.isStandIn[applicant+1] {
		return applicant + 1
	}
	return algo.None
}

// seatOwner returns the solver's applicant whose seat counts as this applicant's place. That is the stand-in if the
// applicant has one and is unplaced, and otherwise the applicant.
func (in *Input) seatOwner(matching algo.Matching, applicant int32) int32 {
	if standIn := in.standInOf(applicant); standIn != algo.None && matching[applicant] == algo.None {
		return standIn
	}
	return applicant
}

func (in *Input) lotteryPosition(applicant int32) int32 {
	if in.standIns == nil {
		return applicant + 1
	}
	return in.standIns.lotteryPosition[applicant]
}

// retainedRows yields a row for each retained seat whose holder is placed elsewhere.
func (in *Input) retainedRows(result *algo.Result) iter.Seq[row] {
	return func(yield func(row) bool) {
		var r row
		for index, name := range in.applicants {
			applicant := in.position[index]
			standIn := in.standInOf(applicant)
			if standIn == algo.None || result.Matching[applicant] == algo.None {
				continue
			}
			seat := result.Matching[standIn]
			r = in.withProgram(r[:0].bytes(name).integer(in.lotteryPosition(applicant)), seat)
			if r = in.withSeat(in.withProgramRank(r, result, seat), result, standIn); !yield(r) {
				return
			}
		}
	}
}
