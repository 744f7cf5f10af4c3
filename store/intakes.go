package store

import (
	"iter"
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

// readMinimums comes after the applicants, whose choices it counts.
func (f *frozenRound) readMinimums(each rowSource) error {
	err := each(f.ruleSetID, `SELECT program, minimum FROM matchday_private.frozen_minimum_intakes
		WHERE rule_set_id = $1`, func(columns [][]byte) error {
		if f.Options.Minimums == nil {
			f.Options.Minimums = make([]algo.Minimum, len(f.programs))
		}
		program := f.programIndex.find(columns[0])
		if program == algo.None {
			return errDamaged
		}
		f.Options.Minimums[program].Intake = decodeInt32(columns[1])
		return nil
	})
	if err != nil || f.Options.Minimums == nil {
		return err
	}
	for applicant := range int32(len(f.applicants)) {
		for index, entry := range f.entriesOf(applicant) {
			if f.isListed(applicant, index) {
				f.Options.Minimums[entry.program].Applications++
			}
		}
	}
	return nil
}

func (in *Input) closureRows(closures []algo.Closure) iter.Seq[row] {
	return func(yield func(row) bool) {
		for index, closure := range closures {
			r := row(nil).bytes(in.programs[closure.Program]).integer(int32(index) + 1).integer(closure.Placed)
			if !yield(r.integer(in.Options.Minimums[closure.Program].Intake)) {
				return
			}
		}
	}
}
