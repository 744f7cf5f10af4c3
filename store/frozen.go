package store

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/algo"
)

var errDamaged = errors.New("its lists are not as they were frozen; see matchday.verify, and submit the round again")

// inKeyOrder has the server send rows as it reads them. Without statistics, which a new input never has,
// it would first sort each side's lists on disk while the worker waits.
var inKeyOrder = pgx.TxOptions{BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY;
	SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; SET LOCAL jit = off`}

// A frozenRound is the stored lists while they are read, all in order of name.
type frozenRound struct {
	*Input
	id             int64
	seasonID       int64 // 0 where nobody holds or has given up anything
	ruleSetID      int64 // 0 without rules
	seed           string
	first          []int32 // by applicant, and one more: index into entries
	entries        []entry
	unmet          []int32  // by applicant: the first entry whose program's list is still to be read
	lotteryNumbers []rankID // by applicant: unranked where none was supplied
	lottery        rankTable
	unreadHolds    []hold                  // those of the applicants still to be read
	held           []heldSeat              // by applicant, in a season
	memberships    [][]membership          // by applicant; nil if nobody is in a category
	retained       map[int32]*retainedSeat // by applicant
	closed         map[int32]bool          // by program
	spellings      map[string]string       // of the categories, so that memberships can share them
}

// An entry is one of an applicant's choices. It is a pair if it has both ranks, or is held.
type entry struct {
	program                    int32
	applicantRank, programRank rankID
}

func (f *frozenRound) allocate(applicants, programs, entries int) {
	f.applicants = make([]string, 0, applicants)
	f.programs = make([]string, 0, programs)
	f.first = make([]int32, 1, applicants+1)
	f.entries = make([]entry, 0, entries)
}

func (f *frozenRound) read(ctx context.Context, tx pgx.Tx) error {
	each := func(id int64, sql string, visit func(columns [][]byte) error) error {
		if id == 0 {
			return nil
		}
		rows, _ := tx.Query(ctx, sql, pgx.QueryResultFormats{pgx.BinaryFormatCode}, id)
		defer rows.Close()
		for rows.Next() {
			if err := visit(rows.RawValues()); err != nil {
				return err
			}
		}
		return rows.Err()
	}
	const (
		programs   = ` FROM matchday_private.frozen_programs WHERE input_id = $1 ORDER BY program`
		applicants = ` FROM matchday_private.frozen_applicants WHERE input_id = $1 ORDER BY applicant`
		holds      = ` FROM matchday_private.frozen_holds WHERE season_id = $1 ORDER BY applicant`
		reserves   = ` FROM matchday_private.frozen_reserves WHERE rule_set_id = $1
			ORDER BY program, position, category`
		closed     = ` FROM matchday_private.frozen_closed_programs WHERE rule_set_id = $1`
		categories = ` FROM matchday_private.frozen_applicant_categories WHERE rule_set_id = $1`
	)

	if err := each(f.id, `SELECT program, capacity`+programs, f.addProgram); err != nil {
		return err
	}
	programIndex := newNameIndex(f.programs)
	err := each(f.ruleSetID, `SELECT program, category, seats, exclusive, on_top`+reserves,
		func(columns [][]byte) error { return f.addReserve(columns, programIndex) })
	if err != nil {
		return err
	}
	f.closed, f.retained = map[int32]bool{}, map[int32]*retainedSeat{}
	err = each(f.ruleSetID, `SELECT program`+closed, func(columns [][]byte) error {
		f.closed[programIndex.find(columns[0])] = true
		return nil
	})
	if err != nil {
		return err
	}
	err = each(f.seasonID, `SELECT applicant, held, accepted OR withdrawn, coalesce(given_up, '{}'), reserve,
		retained, CASE WHEN retained = held THEN reserve ELSE retained_reserve END`+holds,
		func(columns [][]byte) error { return f.addHold(columns, programIndex) })
	if err != nil {
		return err
	}
	err = each(f.id, `SELECT applicant, lottery_number, programs, ranks`+applicants,
		func(columns [][]byte) error { return f.addApplicant(columns, programIndex) })
	if err != nil {
		return err
	}
	if len(f.applicants) != cap(f.applicants) || len(f.programs) != cap(f.programs) || len(f.unreadHolds) > 0 {
		return errDamaged
	}
	f.unmet = slices.Clone(f.first)
	applicantIndex, program := newNameIndex(f.applicants), algo.None
	err = each(f.ruleSetID, `SELECT applicant, category, program`+categories,
		func(columns [][]byte) error { return f.addMembership(columns, applicantIndex, programIndex) })
	if err != nil {
		return err
	}
	return each(f.id, `SELECT applicants, ranks`+programs, func(columns [][]byte) error {
		if program++; f.closed[program] {
			return nil // so it ranks nobody
		}
		applicants, err := applicantIndex.findAll(newArrayReader(columns[0]))
		if err != nil {
			return err
		}
		f.rankRetained(program, applicants, newArrayReader(columns[1]))
		return f.addPriorities(program, applicants, newArrayReader(columns[1]))
	})
}

func (f *frozenRound) addProgram(columns [][]byte) error {
	f.programs = append(f.programs, string(columns[0]))
	f.Round.Capacity = append(f.Round.Capacity, decodeInt32(columns[1]))
	return nil
}

func (f *frozenRound) addApplicant(columns [][]byte, programIndex *nameIndex) error {
	f.applicants = append(f.applicants, string(columns[0]))
	number := unranked
	if columns[1] != nil {
		number = f.lottery.add(columns[1])
	}
	f.lotteryNumbers = append(f.lotteryNumbers, number)
	programs, err := programIndex.findAll(newArrayReader(columns[2]))
	if err != nil {
		return err
	}
	previous, ranks := algo.None, newArrayReader(columns[3])
	for _, program := range programs {
		rank := ranks.next()
		if program <= previous || rank == nil {
			return errDamaged
		}
		previous = program
		choice := entry{program: program, applicantRank: f.applicantRanks.add(rank), programRank: unranked}
		f.entries = append(f.entries, choice)
	}
	f.applyHold(f.first[len(f.first)-1])
	f.first = append(f.first, int32(len(f.entries)))
	return requireEnd(ranks)
}

func requireEnd(ranks arrayReader) error {
	if len(ranks) > 0 {
		return errDamaged
	}
	return nil
}

// addPriorities takes the programs in order, so each applicant's entries are met in their own order.
func (f *frozenRound) addPriorities(program int32, applicants []int32, ranks arrayReader) error {
	// The look-ups come first, in a loop short enough for their cache misses to overlap.
	matches := applicants
	for index, applicant := range applicants {
		if applicant == algo.None {
			continue
		}
		next, end := f.unmet[applicant], f.first[applicant+1]
		for next < end && f.entries[next].program < program {
			next++
		}
		if matches[index] = algo.None; next < end && f.entries[next].program == program {
			matches[index] = next
			next++
		}
		f.unmet[applicant] = next
	}
	for _, match := range matches {
		rank := ranks.next()
		if rank == nil {
			return errDamaged
		}
		if match != algo.None {
			f.entries[match].programRank = f.programRanks.add(rank)
		}
	}
	return requireEnd(ranks)
}
