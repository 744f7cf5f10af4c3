package read

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"example.com/matchday/internal/importer/plan"
)

// A ranker turns the rank columns of each row into one rank, for the long and the common layouts.
type ranker struct {
	*scan
	// enter receives each entry once its rank is known.
	enter func(e entry, rank string)
	// rowsOf counts each owner's rows so far, for a table in which the order of the rows is the ranking.
	rowsOf map[int32]int
	owner  func(entry) int32
	// pending has the entries that are ranked by several columns. They can be numbered only after the last row.
	pending []compoundEntry
}

// A compoundEntry is an entry that is ranked by several columns.
type compoundEntry struct {
	entry
	// values has the number in each column, with lower as better, or nil for a blank, which ranks last.
	values []*decimal.Decimal
	// shown has the same cells as the sheet writes them, as a Postgres array.
	shown string
	rank  int
}

func (s *preferenceScan) newRanker() *ranker {
	r := &ranker{scan: s.scan, rowsOf: map[int32]int{}, owner: func(e entry) int32 { return e.program }}
	if s.isChoices() {
		r.owner = func(e entry) int32 { return e.applicant }
	}
	r.enter = func(e entry, rank string) {
		s.enter(s.side, e.applicant, e.program, rank, cellPlace{int(e.row), int(e.column)})
	}
	return r
}

// isUnranked reports whether the row's first rank column has a word for a blank, or is empty where mayBeBlank allows
// that.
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
		r.addPending(e)
	case r.table.Direction(0) == plan.Tied:
		r.enter(e, "1")
	default:
		r.rowsOf[r.owner(e)]++
		r.enter(e, strconv.Itoa(r.rowsOf[r.owner(e)]))
	}
}

func (r *ranker) addPending(e entry) {
	values, shown := make([]*decimal.Decimal, len(r.rank)), make([]string, len(r.rank))
	for level, column := range r.rank {
		if text := r.row.Text(column); level > 0 && (text == "" || r.saysBlank(text)) {
			r.tally("a blank tie-breaker comes last", r.header.Title(column))
		} else if value, err := decimal.NewFromString(r.rankIn(column, level)); err == nil {
			values[level], shown[level] = &value, r.row.Plain(column)
		}
	}
	r.pending = append(r.pending, compoundEntry{entry: e, values: values, shown: array(shown)})
}

func compareValues(a, b *decimal.Decimal) int {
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

// finish gives each owner's pending entries ranks from 1, with equal entries tied, and enters them.
func (r *ranker) finish() {
	compare := func(a, b compoundEntry) int {
		return cmp.Or(
			cmp.Compare(r.owner(a.entry), r.owner(b.entry)),
			slices.CompareFunc(a.values, b.values, compareValues),
		)
	}
	slices.SortStableFunc(r.pending, compare)
	first, rank := 0, 0
	for index, next := range r.pending {
		if r.owner(next.entry) != r.owner(r.pending[first].entry) {
			first = index
		}
		if index == first || compare(r.pending[index-1], next) != 0 {
			rank = index - first + 1
		}
		r.enter(next.entry, strconv.Itoa(rank))
		r.pending[index].rank = rank
	}
	if r.name == plan.ProgramPreferences {
		r.writeDetails()
	}
}

// writeDetails writes to rank_details the cells that each pending priority was ranked by, so that a result's reasons
// can quote them.
func (r *ranker) writeDetails() {
	var names []string
	for _, column := range r.rank {
		names = append(names, r.header.Name(column))
	}
	titles := array(names)
	for _, next := range r.pending {
		write := func(program string) {
			applicant := r.applicants.List[next.applicant]
			r.write(RankDetails, applicant, program, strconv.Itoa(next.rank), titles, next.shown)
		}
		switch under := r.caps.programsUnder(next.program); {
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
