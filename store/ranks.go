package store

import (
	"cmp"
	"slices"
	"strings"
)

// A rankID is an index into a rankTable. Equal numbers that are written differently, such as 1 and 1.0, have different
// ids.
type rankID int32

const (
	unranked rankID = -1
	byGroups rankID = -2 // the program's priority groups will give the rank
)

// A rankTable stores distinct numerics in the binary format that Postgres sends. They are compared exactly and written
// back unchanged, so a rank is never rounded.
type rankTable struct {
	ids    map[string]rankID
	values []string
}

func (t *rankTable) add(numeric []byte) rankID {
	id, known := t.ids[string(numeric)]
	if !known {
		if t.ids == nil {
			t.ids = map[string]rankID{}
		}
		id = rankID(len(t.values))
		t.values = append(t.values, string(numeric))
		t.ids[t.values[id]] = id
	}
	return id
}

// addTo writes a rank into a row as it was read.
func (t *rankTable) addTo(r row, id rankID) row {
	if id == unranked {
		return r.null()
	}
	return r.bytes(t.values[id])
}

// denseRanks is by rankID: the position of its value in ascending order, from 0. Equal values share a position.
type denseRanks []int32

// of returns the dense rank of an id. The ids unranked and byGroups get a rank after all others.
func (d denseRanks) of(id rankID) int32 {
	if id < 0 {
		return int32(len(d))
	}
	return d[id]
}

// dense returns the dense ranks of the table's values. Nothing may be added to the table afterwards.
func (t *rankTable) dense() denseRanks {
	t.ids = nil
	order := make([]rankID, len(t.values))
	for id := range order {
		order[id] = rankID(id)
	}
	compare := func(a, b rankID) int { return compareNumerics(t.values[a], t.values[b]) }
	slices.SortFunc(order, compare)
	ranks := make([]int32, len(order))
	for index := 1; index < len(order); index++ {
		if ranks[order[index]] = ranks[order[index-1]]; compare(order[index-1], order[index]) != 0 {
			ranks[order[index]]++
		}
	}
	return ranks
}

// compareNumerics orders finite numerics in Postgres's binary form: 16 bits each
// for the number of digits, the weight of the first, the sign and the display
// scale, and then the digits in base 10,000, without zeros at either end.
func compareNumerics(a, b string) int {
	const header, negative = 8, 0x40
	sign := func(numeric string) int {
		switch {
		case len(numeric) == header:
			return 0
		case numeric[4] == negative:
			return -1
		default:
			return 1
		}
	}
	weight := func(numeric string) int16 { return int16(numeric[2])<<8 | int16(numeric[3]) }
	if order := cmp.Compare(sign(a), sign(b)); order != 0 {
		return order
	}
	return sign(a) * cmp.Or(cmp.Compare(weight(a), weight(b)), strings.Compare(a[header:], b[header:]))
}
