package store

import (
	"iter"

	"example.com/matchday/algo"
)

// readMinimums must run after readApplicants, because it counts each program's applications.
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
