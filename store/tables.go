package store

import (
	"iter"
	"slices"
	"sync"

	"example.com/matchday/algo"
)

// A table is the rows that one storage table should contain for a result. Save writes these rows and Differences
// compares them, so the two cannot drift apart.
type table struct {
	name    string
	columns []string                     // after attempt_id; the first is the applicant or the program
	order   string                       // the ORDER BY clause that matches rows
	rows    iter.Seq[row]                // each row is valid until the next is yielded
	digest  func(*digester, arrayReader) // adds a row to the hashes; nil if they do not cover this table
	prepare func()                       // if set, does slow work for rows in advance, on another core
}

// Rejections, proposals and events are each packed into a bigint, and these are the shifts of their fields. The
// migrations describe the formats beside the tables.
const (
	rejectionStepShift, rejectionChoiceShift       = 23, 2
	proposalChoiceShift                            = 16
	eventToShift, eventChoiceShift, eventKindShift = 26, 5, 2
)

// tables returns the storage tables of a result. A table's rows are nil if the result can have none.
func (in *Input) tables(result *algo.Result) []table {
	var moves, traces, retainedSeats, closures iter.Seq[row]
	if result.AfterSearch != nil {
		moves = in.moveRows(result)
	}
	if len(result.History.Events) > 0 {
		traces = in.traceRows(result.History.Events)
	}
	if in.standIns != nil {
		retainedSeats = in.retainedRows(result)
	}
	if len(result.Closures) > 0 {
		closures = in.closureRows(result.Closures)
	}
	waits := sync.OnceValue(func() []wait { return in.waits(result) })
	return []table{{
		name: "results", order: "applicant", rows: in.resultRows(result), digest: (*digester).addResult,
		columns: []string{
			"applicant", "lottery_position", "program", "applicant_rank", "program_rank",
			"reserve", "step", "kept", "promotion", "rejections", "proposals", "group_positions", "group_ranks",
		},
	}, {
		name: "moves", order: "applicant, stage", rows: moves, digest: (*digester).addMove,
		columns: []string{"applicant", "stage", "from_program", "to_program"},
	}, {
		name: "traces", order: "applicant", rows: traces, digest: (*digester).addTrace,
		columns: []string{"applicant", "steps", "events"},
	}, {
		name: "waits", order: "applicant", rows: in.waitRows(result, waits), prepare: func() { waits() },
		columns: []string{"applicant", "lottery_position", "programs", "reserves", "positions", "ranks"},
	}, {
		name: "retained_seats", order: "applicant", rows: retainedSeats,
		columns: []string{"applicant", "lottery_position", "program", "program_rank", "reserve", "step", "kept"},
	}, {
		name: "closures", order: "step", rows: closures,
		columns: []string{"program", "step", "placed", "minimum"},
	}}
}

// choice returns a pair's position in its applicant's frozen list, from 1, or 0 if the pair is algo.None.
func (in *Input) choice(pair int32) int64 {
	if pair == algo.None {
		return 0
	}
	return int64(in.sources[pair].choice)
}

func (in *Input) withProgram(r row, pair int32) row {
	if pair == algo.None {
		return r.null()
	}
	return r.bytes(in.programs[in.Round.Pairs[pair].Program])
}

// byApplicant groups the indexes 0 to count-1 by the applicant of pairAt(index). It returns a function that lists one
// applicant's indexes in ascending order.
func (in *Input) byApplicant(count int, pairAt func(index int) int32) func(applicant int32) []int32 {
	first := make([]int32, len(in.Round.First))
	for index := range count {
		first[in.Round.Pairs[pairAt(index)].Applicant+1]++
	}
	for applicant := range len(first) - 1 {
		first[applicant+1] += first[applicant]
	}
	indexes, next := make([]int32, count), slices.Clone(first)
	for index := range count {
		applicant := in.Round.Pairs[pairAt(index)].Applicant
		indexes[next[applicant]] = int32(index)
		next[applicant]++
	}
	return func(applicant int32) []int32 { return indexes[first[applicant]:first[applicant+1]] }
}

func (in *Input) resultRows(result *algo.Result) iter.Seq[row] {
	return func(yield func(row) bool) {
		history := result.History
		rejectionsOf := in.byApplicant(len(history.Rejections), func(index int) int32 {
			return history.Rejections[index].Pair
		})
		var (
			r                     row
			rejections, proposals []int64
		)
		for index, name := range in.applicants {
			applicant := in.position[index]
			seatOwner := in.seatOwner(result.Matching, applicant)
			place := result.Matching[seatOwner]
			r = in.withProgram(r[:0].bytes(name).integer(in.lotteryPosition(applicant)), place)
			if place == algo.None {
				r = r.null().null()
			} else {
				r = in.withProgramRank(in.applicantRanks.addTo(r, in.sources[place].applicantRank), result, place)
			}
			r = in.withSeat(r, result, seatOwner)
			rejections, proposals = rejections[:0], proposals[:0]
			for _, index := range rejectionsOf(applicant) {
				rejection := history.Rejections[index]
				packed := rejection.Step<<rejectionStepShift | in.choice(rejection.Pair)<<rejectionChoiceShift
				rejections = append(rejections, packed|int64(rejection.Promotion))
			}
			for pair := in.Round.First[applicant]; pair < in.Round.First[applicant+1]; pair++ {
				if kept := history.Held[pair]; kept > 0 {
					proposals = append(proposals, in.choice(pair)<<proposalChoiceShift|int64(kept))
				}
			}
			r = r.smallint(history.Promotion[applicant]).bigints(rejections).bigints(proposals)
			if r = in.withPriorities(r, result, index); !yield(r) {
				return
			}
		}
	}
}

func (in *Input) moveRows(result *algo.Result) iter.Seq[row] {
	stages := []struct {
		name     string
		from, to algo.Matching
	}{{"improvement", result.AfterSearch, result.Matching}, {"search", result.AfterTwoStage, result.AfterSearch}}
	return func(yield func(row) bool) {
		var r row
		for index, name := range in.applicants {
			for _, stage := range stages {
				applicant := in.position[index]
				from, to := stage.from[in.seatOwner(stage.from, applicant)], stage.to[in.seatOwner(stage.to, applicant)]
				if from == to {
					continue
				}
				if r = in.withProgram(in.withProgram(r[:0].bytes(name).bytes(stage.name), from), to); !yield(r) {
					return
				}
			}
		}
	}
}

func (in *Input) traceRows(all []algo.Event) iter.Seq[row] {
	return func(yield func(row) bool) {
		eventsOf := in.byApplicant(len(all), func(index int) int32 { return all[index].Pair })
		var (
			r             row
			steps, events []int64
		)
		for index, name := range in.applicants {
			steps, events = steps[:0], events[:0]
			for _, index := range eventsOf(in.position[index]) {
				event := all[index]
				steps = append(steps, int64(index)+1)
				choices := in.choice(event.To)<<eventToShift | in.choice(event.Pair)<<eventChoiceShift
				events = append(events, choices|int64(event.Kind)<<eventKindShift|int64(event.Promotion))
			}
			if r = r[:0].bytes(name).bigints(steps).bigints(events); len(steps) > 0 && !yield(r) {
				return
			}
		}
	}
}
