package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/algo"
)

var errDamaged = errors.New("its lists are not as they were frozen; see matchday.verify, and submit the round again")

// A frozenRound is the stored lists while they are read, all in order of name.
type frozenRound struct {
	*Input
	id             int64
	seed           string
	first          []int32 // by applicant, and one more: index into entries
	entries        []entry
	lotteryNumbers []rankID // by applicant; empty unless supplied
	lottery        rankTable
	pairs          int
}

// An entry is one of an applicant's choices. It is a pair once it has a program's rank too.
type entry struct {
	program                    int32
	applicantRank, programRank rankID
}

func (f *frozenRound) reserve(applicants, programs, entries int) {
	f.applicants = make([]string, 0, applicants)
	f.programs = make([]string, 0, programs)
	f.first = make([]int32, 1, applicants+1)
	f.entries = make([]entry, 0, entries)
}

func (f *frozenRound) read(ctx context.Context, pool *pgxpool.Pool) error {
	each := func(sql string, visit func(columns [][]byte) error) error {
		rows, _ := pool.Query(ctx, sql, pgx.QueryResultFormats{pgx.BinaryFormatCode}, f.id)
		defer rows.Close()
		for rows.Next() {
			if err := visit(rows.RawValues()); err != nil {
				return err
			}
		}
		return rows.Err()
	}

	programIndex := make(map[string]int32, cap(f.programs))
	err := each(`SELECT program, capacity FROM matchday_private.frozen_programs WHERE input_id = $1 ORDER BY program`,
		func(columns [][]byte) error {
			name := string(columns[0])
			programIndex[name] = int32(len(f.programs))
			f.programs, f.Round.Capacity = append(f.programs, name), append(f.Round.Capacity, decodeInt32(columns[1]))
			return nil
		})
	if err != nil {
		return err
	}
	err = each(`SELECT applicant, lottery_number, programs, ranks FROM matchday_private.frozen_applicants WHERE input_id = $1 ORDER BY applicant`,
		func(columns [][]byte) error { return f.addApplicant(columns, programIndex) })
	if err != nil {
		return err
	}
	if len(f.applicants) != cap(f.applicants) || len(f.programs) != cap(f.programs) || len(f.lotteryNumbers)%len(f.applicants) != 0 {
		return errDamaged
	}
	applicantIndex := make(map[string]int32, len(f.applicants))
	for index, name := range f.applicants {
		applicantIndex[name] = int32(index)
	}
	return each(`SELECT program, applicants, ranks FROM matchday_private.frozen_programs WHERE input_id = $1`,
		func(columns [][]byte) error {
			return f.addPriorities(programIndex[string(columns[0])], newArrayReader(columns[1]), newArrayReader(columns[2]), applicantIndex)
		})
}

func (f *frozenRound) addApplicant(columns [][]byte, programIndex map[string]int32) error {
	f.applicants = append(f.applicants, string(columns[0]))
	if columns[1] != nil {
		f.lotteryNumbers = append(f.lotteryNumbers, f.lottery.add(columns[1]))
	}
	previous := algo.None
	for names, ranks := newArrayReader(columns[2]), newArrayReader(columns[3]); len(names)+len(ranks) > 0; {
		program, known := programIndex[string(names.next())]
		rank := ranks.next()
		if !known || program <= previous || rank == nil {
			return errDamaged
		}
		previous = program
		f.entries = append(f.entries, entry{program: program, applicantRank: f.applicantRanks.add(rank), programRank: unranked})
	}
	f.first = append(f.first, int32(len(f.entries)))
	return nil
}

func (f *frozenRound) addPriorities(program int32, names, ranks arrayReader, applicantIndex map[string]int32) error {
	for len(names)+len(ranks) > 0 {
		name, rank := names.next(), ranks.next()
		if name == nil || rank == nil {
			return errDamaged
		}
		applicant, applied := applicantIndex[string(name)]
		if !applied {
			continue
		}
		choices := f.entries[f.first[applicant]:f.first[applicant+1]]
		if index, chosen := slices.BinarySearchFunc(choices, program, func(e entry, program int32) int { return cmp.Compare(e.program, program) }); chosen {
			choices[index].programRank = f.programRanks.add(rank)
			f.pairs++
		}
	}
	return nil
}
