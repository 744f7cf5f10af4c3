package read

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"example.com/matchday/internal/importer/plan"
)

// A ranker turns the rank columns of each row into a rank.
type ranker struct {
	*scan
	enter func(e entry, rank string)
	// rowsOf counts each owner's rows, where their order is the ranking.
	rowsOf map[int32]int
	owner  func(entry) int32
	// Ranks of several columns can be numbered only when all have been seen.
	waiting []compound
}

type compound struct {
	entry
	// parts has nil for a blank, which comes last.
	parts []*decimal.Decimal
	// shown has the parts as the sheet writes them, in an array for Postgres.
	shown string
	rank  int
}

func (s *preferenceScan) newRanker() *ranker {
	r := &ranker{scan: s.scan, rowsOf: map[int32]int{}, owner: func(e entry) int32 { return e.program }}
	if s.isApplicants() {
		r.owner = func(e entry) int32 { return e.applicant }
	}
	r.enter = func(e entry, rank string) {
		s.enter(s.side, e.applicant, e.program, rank, cellPlace{int(e.row), int(e.column)})
	}
	return r
}

// isUnranked reports whether the row says that it has no rank.
func (r *ranker) isUnranked(mayBeBlank bool) bool {
	if len(r.rank) == 0 {
		return false
	}
	text := r.row.Text(r.rank[0])
	if r.saysBlank(text) {
		r.tally("a cell is read as not ranked", text)
		return true
	}
	return text == "" && mayBeBlank
}

func (r *ranker) add(e entry) {
	switch {
	case len(r.rank) == 1:
		r.enter(e, r.rankIn(r.rank[0], 0))
	case len(r.rank) > 1:
		r.wait(e)
	case r.table.Way(0) == plan.Tied:
		r.enter(e, "1")
	default:
		r.rowsOf[r.owner(e)]++
		r.enter(e, strconv.Itoa(r.rowsOf[r.owner(e)]))
	}
}

func (r *ranker) wait(e entry) {
	parts, shown := make([]*decimal.Decimal, len(r.rank)), make([]string, len(r.rank))
	for level, column := range r.rank {
		if text := r.row.Text(column); level > 0 && (text == "" || r.saysBlank(text)) {
			r.tally("a blank tie-breaker comes last", r.header.Title(column))
		} else if part, err := decimal.NewFromString(r.rankIn(column, level)); err == nil {
			parts[level], shown[level] = &part, r.row.Plain(column)
		}
	}
	r.waiting = append(r.waiting, compound{entry: e, parts: parts, shown: array(shown)})
}

func compareParts(a, b *decimal.Decimal) int {
	switch {
	case a != nil && b != nil:
		return a.Cmp(*b)
	case a != nil:
		return -1
	case b != nil:
		return 1
	}
	return 0
}

// finish numbers each owner's waiting entries from 1, with equal ones tied.
func (r *ranker) finish() {
	compare := func(a, b compound) int {
		return cmp.Or(cmp.Compare(r.owner(a.entry), r.owner(b.entry)),
			slices.CompareFunc(a.parts, b.parts, compareParts))
	}
	slices.SortStableFunc(r.waiting, compare)
	first, rank := 0, 0
	for index, next := range r.waiting {
		if r.owner(next.entry) != r.owner(r.waiting[first].entry) {
			first = index
		}
		if index == first || compare(r.waiting[index-1], next) != 0 {
			rank = index - first + 1
		}
		r.enter(next.entry, strconv.Itoa(rank))
		r.waiting[index].rank = rank
	}
	if r.name == plan.ProgramPreferences {
		r.writeDetails()
	}
}

// writeDetails keeps what lies behind the programs' ranks, so that reasons can tell it.
func (r *ranker) writeDetails() {
	var names []string
	for _, column := range r.rank {
		names = append(names, r.header.Name(column))
	}
	titles := array(names)
	for _, next := range r.waiting {
		write := func(program string) {
			r.write(RankDetails, r.applicants.List[next.applicant], program, strconv.Itoa(next.rank), titles,
				next.shown)
		}
		switch under := r.caps.standingFor(next.program); {
		case next.applicant == absent || next.program == absent || r.Stopped:
		case r.table.Layout == plan.Common:
			write("")
		case under == nil:
			write(r.programs.List[next.program])
		default:
			for _, program := range under {
				write(r.programs.List[program])
			}
		}
	}
}
