package market

import "slices"

// Rankings is a round seen from the programs' side.
type Rankings struct {
	First []int32 // by program, and one more: program p owns Pairs[First[p]:First[p+1]]
	Pairs []int32 // indexes into Round.Pairs: best rank first, then in lottery order
}

// NewRankings sorts each program's pairs.
func NewRankings(round *Round) Rankings {
	first := round.Offsets(func(int) int64 { return MaxPairs })
	next := slices.Clone(first)
	keys := make([]uint64, len(round.Pairs))
	for index, pair := range round.Pairs {
		keys[next[pair.Program]] = uint64(pair.ProgramRank)<<32 | uint64(index)
		next[pair.Program]++
	}
	var sorter rankSorter
	pairs := make([]int32, len(keys))
	for program := range round.Capacity {
		sorter.sort(keys[first[program]:first[program+1]], pairs[first[program]:first[program+1]])
	}
	return Rankings{First: first, Pairs: pairs}
}

// Of returns one program's pairs.
func (r Rankings) Of(program int32) []int32 { return r.Pairs[r.First[program]:r.First[program+1]] }

// A rankSorter sorts one program's pairs, given keys with the rank in the high half and the pair in the low half. Ranks
// usually have few gaps, and then a counting sort is several times faster than a comparison sort.
type rankSorter struct{ next []int32 }

func (s *rankSorter) sort(keys []uint64, pairs []int32) {
	if len(keys) == 0 {
		return
	}
	ranks := int(slices.Max(keys)>>32) + 1
	const mostRanksPerKey = 4 // for a counting sort
	if ranks > mostRanksPerKey*len(keys) {
		slices.Sort(keys)
		for i, key := range keys {
			pairs[i] = int32(key)
		}
		return
	}
	s.next = append(s.next[:0], make([]int32, ranks+1)...)
	for _, key := range keys {
		s.next[key>>32+1]++
	}
	for rank := range ranks {
		s.next[rank+1] += s.next[rank]
	}
	for _, key := range keys {
		pairs[s.next[key>>32]] = int32(key)
		s.next[key>>32]++
	}
}

// LargestTie is the most pairs to which one applicant, one program or one cap gives the same rank.
func LargestTie(round *Round, rankings Rankings) int {
	largest := round.largestTieUnderCaps()
	for pair := int32(0); int(pair) < len(round.Pairs); {
		end := round.TieEnd(pair)
		largest, pair = max(largest, int(end-pair)), end
	}
	for program := range int32(len(round.Capacity)) {
		size, rank := 0, None
		for _, pair := range rankings.Of(program) {
			if round.Pairs[pair].ProgramRank != rank {
				size, rank = 0, round.Pairs[pair].ProgramRank
			}
			size++
			largest = max(largest, size)
		}
	}
	return largest
}
