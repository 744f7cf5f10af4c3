package store

import (
	"slices"

	"example.com/matchday/algo"
)

// A membership is a row of frozen_applicant_categories that bears on some reserve.
type membership struct {
	category string
	program  int32 // algo.None for every program
}

// addReserve takes each program's reserves in their order.
func (f *frozenRound) addReserve(columns [][]byte, programIndex *nameIndex) error {
	if f.Options.Reserves == nil {
		f.Options.Reserves = &algo.Reserves{ByProgram: make([][]algo.Reserve, len(f.programs))}
		f.categories, f.spellings = make([][]string, len(f.programs)), map[string]string{}
	}
	program := programIndex.find(columns[0])
	if program == algo.None {
		return errDamaged
	}
	category := string(columns[1])
	f.spellings[category] = category
	reserve := algo.Reserve{Seats: decodeInt32(columns[2]), Exclusive: columns[3][0] != 0, OnTop: columns[4][0] != 0}
	f.Options.Reserves.ByProgram[program] = append(f.Options.Reserves.ByProgram[program], reserve)
	f.categories[program] = append(f.categories[program], category)
	return nil
}

func (f *frozenRound) addMembership(columns [][]byte, applicantIndex, programIndex *nameIndex) error {
	if f.memberships == nil {
		f.memberships = make([][]membership, len(f.applicants))
	}
	applicant, program := applicantIndex.find(columns[0]), programIndex.find(columns[2])
	category, isReserved := f.spellings[string(columns[1])]
	if applicant != algo.None && isReserved && (program != algo.None || len(columns[2]) == 0) {
		f.memberships[applicant] = append(f.memberships[applicant], membership{category, program})
	}
	return nil
}

// membersAt returns a bit for each of a program's reserves that is for one of an applicant's categories.
func (f *frozenRound) membersAt(applicant, program int32) (bits uint32) {
	if f.memberships == nil {
		return 0
	}
	for _, m := range f.memberships[applicant] {
		if m.program != algo.None && m.program != program {
			continue
		}
		if reserve := slices.Index(f.categories[program], m.category); reserve >= 0 {
			bits |= 1 << reserve
		}
	}
	return bits
}

func (in *Input) categoriesAt(program int32) []string {
	if in.categories == nil {
		return nil
	}
	return in.categories[program]
}

func (in *Input) isMember(pair, reserve int32) bool {
	return in.Options.Reserves.Members[pair]>>reserve&1 == 1
}

// withSeat adds the columns reserve, step and kept of an applicant's result.
func (in *Input) withSeat(r row, result *algo.Result, applicant int32) row {
	pair, reserve, heldReserve := result.Matching[applicant], algo.None, algo.None
	if reserves := in.Options.Reserves; reserves != nil {
		if reserve = result.Reserves[applicant]; reserves.Held != nil {
			heldReserve = reserves.Held[applicant]
		}
	}
	if reserve == algo.None {
		r = r.null().null()
	} else {
		r = r.bytes(in.categories[in.Round.Pairs[pair].Program][reserve]).smallint(in.stepOf(pair, reserve))
	}
	if pair == algo.None || in.Options.Held == nil || in.Options.Held[applicant] != pair {
		return r.null()
	}
	return r.boolean(reserve == heldReserve)
}

func (in *Input) stepOf(pair, reserve int32) uint8 {
	switch rules := in.Options.Reserves.ByProgram[in.Round.Pairs[pair].Program][reserve]; {
	case in.isMember(pair, reserve) && !rules.OnTop:
		return 1
	case in.isMember(pair, reserve):
		return 3
	case !rules.Exclusive:
		return 4
	default:
		return 5
	}
}
