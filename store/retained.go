package store

import (
	"context"
	"iter"

	"example.com/matchday/algo"
)

// Where moves need consent, an accepted seat stays taken even if its holder is placed at a better choice. The solver
// gives each applicant one seat, so the holder gets a stand-in, who follows them in the lottery order and holds that
// seat and wants no other. A holder who has no other seat competes only for better ones.

// A retainedSeat is one as the run froze it.
type retainedSeat struct {
	program, reserve int32
	programRank      rankID
}

// standIns tell the solver's applicants apart. The slices are by the index in [Input.Round].
type standIns struct {
	isStandIn       []bool
	lotteryPosition []int32
	// withOtherSeat counts those whose holder has an offer elsewhere already.
	withOtherSeat int
}

// rankRetained takes a program's ranks of those who retain a seat there.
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

// addStandIns lays the round out again with them.
func (f *frozenRound) addStandIns(programRank denseRanks) {
	round, sources, held := *f.Round, f.sources, f.Options.Held
	var was algo.Reserves
	reserves := f.Options.Reserves
	if reserves != nil {
		was, reserves.Members, reserves.Held = *reserves, nil, nil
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
					heldReserve = was.Held[position]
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

// seated returns whose seat is an applicant's place: their own, or for want of one their stand-in's.
func (in *Input) seated(matching algo.Matching, applicant int32) int32 {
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

// retainedRows are the seats of the stand-ins whose holders are placed elsewhere.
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

// figures are those of a result as a run stores them: about applicants, where the solver counts stand-ins too.
type figures struct {
	placed, lotteryPlaced, upperBound int
	guarantee                         algo.Ratio
}

func (in *Input) figuresOf(ctx context.Context, result *algo.Result) (figures, error) {
	if in.standIns == nil {
		return figures{result.Matching.Placed(), result.LotteryPlaced, result.UpperBound, result.Guarantee}, nil
	}
	options := in.Options
	options.Method, options.Trace = algo.Lottery, 0
	drawn, err := algo.Solve(ctx, in.Round, options)
	if err != nil {
		return figures{}, err
	}
	return figures{
		placed: in.placed(result.Matching), lotteryPlaced: in.placed(drawn.Matching),
		upperBound: min(result.UpperBound-in.standIns.withOtherSeat, len(in.applicants)),
		// The method's own guarantee counts a move as a place. For applicants, that of any stable matching holds.
		guarantee: algo.Ratio{Numerator: 1, Denominator: 2},
	}, nil
}

func (in *Input) placed(matching algo.Matching) (count int) {
	for _, applicant := range in.position {
		if matching[in.seated(matching, applicant)] != algo.None {
			count++
		}
	}
	return count
}
