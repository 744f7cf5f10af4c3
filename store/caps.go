package store

import (
	"slices"

	"example.com/matchday/algo"
)

func (f *frozenRound) readCaps(each rowSource) error {
	numbers := numbering{}
	err := each(f.ruleSetID, `SELECT cap, seats FROM matchday_private.frozen_shared_caps WHERE rule_set_id = $1
		ORDER BY cap`, func(columns [][]byte) error {
		if f.Options.Caps == nil {
			f.Options.Caps = &algo.Caps{Of: slices.Repeat([]int32{algo.None}, len(f.programs))}
		}
		numbers.of(string(columns[0]))
		f.Options.Caps.Seats = append(f.Options.Caps.Seats, decodeInt32(columns[1]))
		return nil
	})
	if err != nil {
		return err
	}
	return each(f.ruleSetID, `SELECT program, cap FROM matchday_private.frozen_shared_cap_programs
		WHERE rule_set_id = $1`, func(columns [][]byte) error {
		program := f.programIndex.find(columns[0])
		shared, isKnown := numbers[string(columns[1])]
		if program == algo.None || !isKnown {
			return errDamaged
		}
		f.Options.Caps.Of[program] = shared
		return nil
	})
}
