package store

import "example.com/matchday/algo"

func (f *frozenRound) readReserves(each rowSource) error {
	return each(f.ruleSetID, `SELECT program, category, seats, exclusive, on_top FROM matchday_private.frozen_reserves
		WHERE rule_set_id = $1 ORDER BY program, position, category`, f.addReserve)
}

// addReserve appends a reserve to its program's list, so the rows must arrive in the order of the reserves.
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
	f.usedCategories[category] = category
	reserve := algo.Reserve{Seats: decodeInt32(columns[2]), Exclusive: columns[3][0] != 0, OnTop: columns[4][0] != 0}
	f.Options.Reserves.ByProgram[program] = append(f.Options.Reserves.ByProgram[program], reserve)
	f.categories[program] = append(f.categories[program], category)
	return nil
}

// membersAt returns a mask in which bit i is set if an applicant is in the category of a program's reserve i.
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

// The values of the column step: which of the four steps of [algo.Reserves] gave a reserved seat. Step 2 fills the open
// seats, for which the column is NULL.
const (
	minimumStep  = 1
	onTopStep    = 3
	leftOverStep = 4
	noStep       = 5 // a holder has a seat of an exclusive reserve without being in its category
)

func (in *Input) stepOf(pair, reserve int32) uint8 {
	switch rules := in.Options.Reserves.ByProgram[in.Round.Pairs[pair].Program][reserve]; {
	case in.isMember(pair, reserve) && !rules.OnTop:
		return minimumStep
	case in.isMember(pair, reserve):
		return onTopStep
	case !rules.Exclusive:
		return leftOverStep
	default:
		return noStep
	}
}
