package store

import (
	"example.com/matchday/algo"
)

func (f *frozenRound) readReserves(each rowSource) error {
	return each(f.ruleSetID, `SELECT program, category, seats, exclusive, on_top FROM matchday_private.frozen_reserves
		WHERE rule_set_id = $1 ORDER BY program, position, category`, f.addReserve)
}

// addReserve takes each program's reserves in their order.
func (f *frozenRound) addReserve(columns [][]byte) error {
	if f.Options.Reserves == nil {
		f.Options.Reserves = &algo.Reserves{ByProgram: make([][]algo.Reserve, len(f.programs))}
		f.categories = make([][]string, len(f.programs))
	}
	program := f.programIndex.find(columns[0])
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

// membersAt returns a bit for each of a program's reserves that is for one of an applicant's categories.
func (f *frozenRound) membersAt(applicant, program int32) uint32 {
	return uint32(f.categoryBits(applicant, program, f.categoriesAt(program)))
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
