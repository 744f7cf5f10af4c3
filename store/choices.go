package store

import (
	"math"
	"slices"

	"example.com/matchday/algo"
)

// A choice number counts every better choice on an applicant's list, as matchday.choice_profile does. That includes
// choices that were given up, and choices whose program does not rank the applicant. Such choices are not pairs, so the
// solver cannot count them itself.

// saveListRanks saves the ranks of the list that was just read, whose entries start at first. It must run before
// applyHold removes the ranks of choices that were given up.
func (f *frozenRound) saveListRanks(first int32) {
	if f.Options.Method != algo.BestChoices {
		return
	}
	ranks := make([]rankID, 0, len(f.entries[first:]))
	for _, entry := range f.entries[first:] {
		ranks = append(ranks, entry.applicantRank)
	}
	f.lists = append(f.lists, ranks)
}

// numberChoices sets Options.Choices and Options.Fixed. It must run after the pairs and stand-ins are laid out.
func (f *frozenRound) numberChoices(applicantRank denseRanks) {
	f.Options.Choices = slices.Repeat([]int32{1}, len(f.Round.Pairs))
	if f.standIns != nil {
		f.Options.Fixed = make([]bool, f.Round.Applicants())
	}
	var distinct []int32
	for applicant, list := range f.lists {
		distinct = distinct[:0]
		for _, rank := range list {
			distinct = append(distinct, applicantRank.of(rank))
		}
		slices.Sort(distinct)
		distinct = slices.Compact(distinct)

		own := f.position[applicant]
		last := max(own, f.standInOf(own))
		for pair := f.Round.First[own]; pair < f.Round.First[last+1]; pair++ {
			rank := int32(math.MaxInt32) // a held seat that was not listed comes after the last
			if id := f.sources[pair].applicantRank; id != unranked {
				rank = applicantRank.of(id)
			}
			better, _ := slices.BinarySearch(distinct, rank)
			f.Options.Choices[pair] += int32(better)
		}
		// This holder's only seat is with their stand-in, so the solver would count a move to a better choice as one
		// more place. Fixing them stops BestChoices from trading another applicant's place for that move.
		if last != own && f.Options.Held[own] == algo.None {
			f.Options.Fixed[own] = true
		}
	}
}
