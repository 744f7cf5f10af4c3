package store

import (
	"iter"
	"slices"
	"sync"

	"example.com/matchday/algo"
)

// A table is what one storage table should hold for a result. Save writes the
// rows and Differences compares them, so the two cannot drift apart. The packed
// formats are described beside the tables, in the migrations.
type table struct {
	name    string
	columns []string // after attempt_id; the first is the applicant or the program
	order   string
	rows    iter.Seq[row]                // in that order; each is valid until the next
	digest  func(*digester, arrayReader) // nil if the hashes leave it out
	prepare func()                       // nil, or what rows would otherwise have to work out first
}

// tables leaves rows nil where the run's options rule any out.
func (in *Input) tables(result *algo.Result) []table {
	waits := sync.OnceValue(func() []wait { return in.waits(result) })
	tables := []table{{
		name: "results", order: "applicant", rows: in.resultRows(result), digest: (*digester).addResult,
		columns: []string{
			"applicant", "lottery_position", "program", "applicant_rank", "program_rank",
			"reserve", "step", "kept", "promotion", "rejections", "proposals", "group_positions", "group_ranks",
		},
	}, {
		name: "moves", order: "applicant, stage", digest: (*digester).addMove,
		columns: []string{"applicant", "stage", "from_program", "to_program"},
	}, {
		name: "traces", order: "applicant", digest: (*digester).addTrace,
		columns: []string{"applicant", "steps", "events"},
	}, {
		name: "waits", order: "applicant", rows: in.waitRows(result, waits), prepare: func() { waits() },
		columns: []string{"applicant", "lottery_position", "programs", "reserves", "positions", "ranks"},
	}, {
		name: "retained_seats", order: "applicant",
		columns: []string{"applicant", "lottery_position", "program", "program_rank", "reserve", "step", "kept"},
	}, {
		name: "closures", order: "step", columns: []string{"program", "step", "placed", "minimum"},
	}}
	if len(result.Closures) > 0 {
		tables[5].rows = in.closureRows(result.Closures)
	}
	if in.standIns != nil {
		tables[4].rows = in.retainedRows(result)
	}
	if result.AfterSearch != nil {
		tables[1].rows = in.moveRows(result)
	}
	if len(result.History.Events) > 0 {
		tables[2].rows = in.traceRows(result.History.Events)
	}
	return tables
}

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

// byApplicant groups the indexes of a list of pairs by applicant, keeping their order.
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
			seated := in.seated(result.Matching, applicant)
			place := result.Matching[seated]
			r = in.withProgram(r[:0].bytes(name).integer(in.lotteryPosition(applicant)), place)
			if place == algo.None {
				r = r.null().null()
			} else {
				r = in.withProgramRank(in.applicantRanks.addTo(r, in.sources[place].applicantRank), result, place)
			}
			r = in.withSeat(r, result, seated)
			rejections, proposals = rejections[:0], proposals[:0]
			for _, index := range rejectionsOf(applicant) {
				rejection := history.Rejections[index]
				rejections = append(rejections,
					rejection.Step<<23|in.choice(rejection.Pair)<<2|int64(rejection.Promotion))
			}
			for pair := in.Round.First[applicant]; pair < in.Round.First[applicant+1]; pair++ {
				if held := history.Held[pair]; held > 0 {
					proposals = append(proposals, in.choice(pair)<<16|int64(held))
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
				from, to := stage.from[in.seated(stage.from, applicant)], stage.to[in.seated(stage.to, applicant)]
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
				events = append(events,
					in.choice(event.To)<<26|in.choice(event.Pair)<<5|int64(event.Kind)<<2|int64(event.Promotion))
			}
			if r = r[:0].bytes(name).bigints(steps).bigints(events); len(steps) > 0 && !yield(r) {
				return
			}
		}
	}
}
