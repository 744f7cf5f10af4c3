package store

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/algo"
)

var errDamaged = errors.New("its lists are not as they were frozen; see matchday.verify, and submit the round again")

// inKeyOrder makes the server read by index, and so send rows as it reads them. A new input has no statistics, so the
// planner would otherwise sort each side's lists on disk while the worker waits.
var inKeyOrder = pgx.TxOptions{BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY;
	SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; SET LOCAL jit = off`}

// A frozenRound is a run's stored input while it is read. Here applicants and programs are indexed in order of name.
type frozenRound struct {
	*Input
	id             int64 // the input_id
	snapshotID     int64 // 0 if nobody holds a seat or has given up a choice
	ruleSetID      int64 // 0 if the round has no rules
	seed           string
	applicantIndex *nameIndex
	programIndex   *nameIndex
	hasRanks       []bool  // by program: it has a list of its own
	first          []int32 // by applicant, and one more: index into entries
	entries        []entry
	lists          [][]rankID // by applicant: the ranks of every listed choice; nil except for BestChoices
	nextEntry      []int32    // by applicant: the first entry whose program's list is still to be read
	lotteryNumbers []rankID   // by applicant: unranked where none was supplied
	lottery        rankTable
	unreadHolds    []hold                  // the holds of the applicants still to be read, in order of name
	held           []heldSeat              // by applicant; nil without a hold snapshot
	memberships    [][]membership          // by applicant; nil if nobody is in a category
	retained       map[int32]*retainedSeat // by applicant
	closed         map[int32]bool          // by program
	usedCategories map[string]string       // each category in use, mapped to itself so memberships share one string
	policy         frozenPolicy
	families       frozenFamilies
}

// An entry is one of an applicant's choices, or a seat that they hold without having listed it. It becomes a pair if it
// has both ranks, or is held. An applicant's entries are in order of program.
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

// A rowSource runs a query whose only argument is an id, and visits each row. If the id is 0, it visits nothing.
type rowSource func(id int64, sql string, visit func(columns [][]byte) error) error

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
	f.usedCategories, f.closed, f.retained = map[string]string{}, map[int32]bool{}, map[int32]*retainedSeat{}
	// The order matters: later steps look up the programs, reserves, holds, applicants and groups of earlier ones.
	for _, step := range []func(rowSource) error{
		f.readPrograms, f.readReserves, f.readClosures, f.readHolds, f.readApplicants, f.readProgramRanks,
		f.readGroups, f.readCategories, f.readValues, f.readInstitutions, f.readFamilies,
		f.readCaps, f.readMinimums,
	} {
		if err := step(each); err != nil {
			return err
		}
	}
	return nil
}

func (f *frozenRound) readPrograms(each rowSource) error {
	err := each(f.id, `SELECT program, capacity FROM matchday_private.frozen_programs
		WHERE input_id = $1 ORDER BY program`, f.addProgram)
	f.programIndex = newNameIndex(f.programs)
	return err
}

func (f *frozenRound) readClosures(each rowSource) error {
	return each(f.ruleSetID, `SELECT program FROM matchday_private.frozen_closed_programs WHERE rule_set_id = $1
		UNION ALL SELECT program FROM matchday_private.frozen_earlier_closures WHERE rule_set_id = $1`,
		func(columns [][]byte) error {
			f.closed[f.programIndex.find(columns[0])] = true
			return nil
		})
}

func (f *frozenRound) readApplicants(each rowSource) error {
	err := each(f.id, `SELECT applicant, lottery_number, programs, ranks FROM matchday_private.frozen_applicants
		WHERE input_id = $1 ORDER BY applicant`, f.addApplicant)
	if err != nil {
		return err
	}
	if len(f.applicants) != cap(f.applicants) || len(f.programs) != cap(f.programs) || len(f.unreadHolds) > 0 {
		return errDamaged
	}
	f.applicantIndex = newNameIndex(f.applicants)
	return nil
}

func (f *frozenRound) readProgramRanks(each rowSource) error {
	f.nextEntry = slices.Clone(f.first)
	return each(f.id, `SELECT applicants, ranks FROM matchday_private.frozen_programs
		WHERE input_id = $1 ORDER BY program`, func(columns [][]byte) error {
		program, ranks := int32(len(f.hasRanks)), newArrayReader(columns[1])
		if f.hasRanks = append(f.hasRanks, len(ranks) > 0); f.closed[program] {
			return nil // a closed program ranks nobody
		}
		applicants, err := f.applicantIndex.findAll(newArrayReader(columns[0]))
		if err != nil {
			return err
		}
		f.rankRetained(program, applicants, ranks)
		return f.addProgramRanks(program, applicants, ranks)
	})
}

func (f *frozenRound) addProgram(columns [][]byte) error {
	f.programs = append(f.programs, string(columns[0]))
	f.Round.Capacity = append(f.Round.Capacity, decodeInt32(columns[1]))
	return nil
}

func (f *frozenRound) addApplicant(columns [][]byte) error {
	f.applicants = append(f.applicants, string(columns[0]))
	number := unranked
	if columns[1] != nil {
		number = f.lottery.add(columns[1])
	}
	f.lotteryNumbers = append(f.lotteryNumbers, number)
	programs, err := f.programIndex.findAll(newArrayReader(columns[2]))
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
	f.saveListRanks(f.first[len(f.first)-1])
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

// addProgramRanks copies one program's ranks into the entries of its applicants. It must be called for the programs in
// order, so that one cursor for each applicant finds the entries. It overwrites the slice applicants.
func (f *frozenRound) addProgramRanks(program int32, applicants []int32, ranks arrayReader) error {
	// The look-ups come first, in a loop short enough for their cache misses to overlap.
	matches := applicants
	for index, applicant := range applicants {
		if applicant == algo.None {
			continue
		}
		next, end := f.nextEntry[applicant], f.first[applicant+1]
		for next < end && f.entries[next].program < program {
			next++
		}
		if matches[index] = algo.None; next < end && f.entries[next].program == program {
			matches[index] = next
			next++
		}
		f.nextEntry[applicant] = next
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
