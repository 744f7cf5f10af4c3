package store

import (
	"cmp"
	"slices"

	"example.com/matchday/algo"
)

// A hold is one applicant's row of a hold snapshot: the effect of their offers, answers and guaranteed seat.
type hold struct {
	applicant string
	program   int32         // the held program, or algo.None
	reserve   int32         // the reserve of the held seat, or algo.None
	leftLists bool          // they left all waiting lists, by accepting or withdrawing
	givenUp   []int32       // the programs that they gave up, sorted
	retained  *retainedSeat // nil unless moves need consent
}

// A heldSeat locates an applicant's held seat: an index into their entries, and a reserve of that entry's program. Both
// are algo.None if they hold no seat, and the reserve is algo.None for an open seat.
type heldSeat struct{ entry, reserve int32 }

// findSeat looks up a seat by the names of its program and its category. The category is nil for an open seat.
func (f *frozenRound) findSeat(name, category []byte) (program, reserve int32, err error) {
	if program = f.programIndex.find(name); program == algo.None {
		return program, algo.None, errDamaged
	}
	reserve = int32(slices.Index(f.categoriesAt(program), string(category)))
	if (reserve == algo.None) != (category == nil) {
		err = errDamaged
	}
	return program, reserve, err
}

func (f *frozenRound) readHolds(each rowSource) error {
	return each(f.snapshotID, `SELECT applicant, held, accepted OR withdrawn, coalesce(given_up, '{}'), reserve,
		retained, CASE WHEN retained = held THEN reserve ELSE retained_reserve END
		FROM matchday_private.frozen_holds WHERE snapshot_id = $1 ORDER BY applicant`, f.addHold)
}

func (f *frozenRound) addHold(columns [][]byte) (err error) {
	h := hold{applicant: string(columns[0]), program: algo.None, reserve: algo.None, leftLists: columns[2][0] != 0}
	if columns[1] != nil {
		h.program, h.reserve, err = f.findSeat(columns[1], columns[4])
	}
	if err == nil && columns[5] != nil {
		h.retained = &retainedSeat{programRank: unranked}
		h.retained.program, h.retained.reserve, err = f.findSeat(columns[5], columns[6])
	}
	if err != nil || h.retained != nil && h.program == algo.None {
		return errDamaged
	}
	givenUp, err := f.programIndex.findAll(newArrayReader(columns[3]))
	h.givenUp = slices.Sorted(slices.Values(givenUp))
	f.unreadHolds = append(f.unreadHolds, h)
	return err
}

// applyHold applies the hold of the applicant who was just read, whose entries start at first. It marks the choices
// that they gave up as unranked, and adds an entry for a held seat that they did not list.
func (f *frozenRound) applyHold(first int32) {
	if f.snapshotID == 0 {
		return
	}
	h := hold{program: algo.None}
	if len(f.unreadHolds) > 0 && f.unreadHolds[0].applicant == f.applicants[len(f.applicants)-1] {
		h, f.unreadHolds = f.unreadHolds[0], f.unreadHolds[1:]
	}
	if h.retained != nil {
		f.retained[int32(len(f.applicants)-1)] = h.retained
	}
	entries := f.entries[first:]
	for index, entry := range entries {
		_, isGivenUp := slices.BinarySearch(h.givenUp, entry.program)
		if entry.program != h.program && (h.leftLists || isGivenUp) {
			entries[index].applicantRank = unranked
		}
	}
	if h.program == algo.None {
		f.held = append(f.held, heldSeat{algo.None, algo.None})
		return
	}
	index, isListed := slices.BinarySearchFunc(entries, h.program, func(e entry, program int32) int {
		return cmp.Compare(e.program, program)
	})
	if !isListed {
		unlisted := entry{program: h.program, applicantRank: unranked, programRank: unranked}
		f.entries = slices.Insert(f.entries, int(first)+index, unlisted)
	}
	f.held = append(f.held, heldSeat{int32(index), h.reserve})
}

// heldEntry returns the index of the held seat among an applicant's entries, or algo.None.
func (f *frozenRound) heldEntry(applicant int32) int32 {
	if f.held == nil {
		return algo.None
	}
	return f.held[applicant].entry
}

// isListed reports whether an entry is on the applicant's list. It is false only for a held seat that they did not
// list.
func (f *frozenRound) isListed(applicant int32, index int) bool {
	return int32(index) != f.heldEntry(applicant) || f.entriesOf(applicant)[index].applicantRank != unranked
}

// choiceOf converts an index into an applicant's entries to the position that [source] stores as choice.
func (f *frozenRound) choiceOf(applicant, index int32) int32 {
	entries, held := f.entriesOf(applicant), f.heldEntry(applicant)
	switch {
	case held == algo.None || entries[held].applicantRank != unranked || index < held:
		return index + 1
	case index == held:
		return int32(len(entries))
	default:
		return index
	}
}
