package store

import (
	"math"
	"slices"

	"example.com/matchday/algo"
)

// A choice number counts every better choice on an applicant's list, as matchday.choice_profile does. Those that were
// given up, or whose program does not rank the applicant, are no pairs, so the solver cannot count them itself.

// keepList notes the ranks of the list that was just read, before any is given up.
func (f *frozenRound) keepList(first int32) {
	if f.Options.Method != algo.BestChoices {
		return
	}
	ranks := make([]rankID, 0, len(f.entries[first:]))
	for _, entry := range f.entries[first:] {
		ranks = append(ranks, entry.applicantRank)
	}
	f.lists = append(f.lists, ranks)
}

// numberChoices takes the round as it is laid out.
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
		// The solver takes this holder's move for a place, and might give up a real one for it.
		if last != own && f.Options.Held[own] == algo.None {
			f.Options.Fixed[own] = true
		}
	}
}

// choiceSums returns a run's sum of choice numbers and the limit below it, or nil for a method that counts none.
func (in *Input) choiceSums(result *algo.Result) (sum, least *int64) {
	switch {
	case in.Options.Method != algo.BestChoices:
		return nil, nil
	case in.standIns == nil:
		return &result.ChoiceSum, &result.LeastChoiceSum
	}
	// The solver's figures count stand-ins. Of applicants it is proved only that each has at least a first choice.
	sum, least = new(int64), new(int64(in.placed(result.Matching)))
	for _, applicant := range in.position {
		if pair := result.Matching[in.seated(result.Matching, applicant)]; pair != algo.None {
			*sum += int64(in.Options.Choices[pair])
		}
	}
	return sum, least
}
