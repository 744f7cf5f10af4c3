package store

import (
	"cmp"
	"runtime"
	"slices"

	"example.com/matchday/algo"
	"example.com/matchday/internal/parallel"
)

// index lays the pairs out for the solver. Every order in the layout follows
// from the seed, the lottery numbers and the names, and anyone can recompute it.
func (f *frozenRound) index() {
	pairs := make([]int32, len(f.applicants))
	for applicant := range pairs {
		for _, entry := range f.entriesOf(int32(applicant)) {
			if entry.programRank != unranked {
				pairs[applicant]++
			}
		}
	}
	order, first := f.lotteryOrder(), make([]int32, len(f.applicants)+1)
	f.position = make([]int32, len(order))
	for position, applicant := range order {
		f.position[applicant], first[position+1] = int32(position), first[position]+pairs[applicant]
	}
	f.Round.First, f.Round.Pairs, f.sources = first, make([]algo.Pair, first[len(order)]), make([]source, first[len(order)])

	applicantRank, programRank := f.applicantRanks.dense(), f.programRanks.dense()
	shares := runtime.GOMAXPROCS(0)
	parallel.Run(shares, func(share int) {
		layout := listLayout{frozenRound: f, applicantRank: applicantRank, programRank: programRank}
		for applicant, end := parallel.Share(len(order), share, shares); applicant < end; applicant++ {
			layout.add(applicant)
		}
	})
}

func (f *frozenRound) entriesOf(applicant int32) []entry {
	return f.entries[f.first[applicant]:f.first[applicant+1]]
}

// A listLayout writes applicants' pairs into the round. Each goroutine has its own.
type listLayout struct {
	*frozenRound
	applicantRank, programRank []int32 // by rankID
	choices                    []int32 // scratch
	drum                       drum
}

// add writes one applicant's pairs, best first and each tie in its drawn order.
func (l *listLayout) add(applicant int32) {
	entries, choices := l.entriesOf(applicant), l.choices[:0]
	rankOf := func(choice int32) int32 { return l.applicantRank[entries[choice].applicantRank] }
	for choice, entry := range entries {
		if entry.programRank != unranked {
			choices = append(choices, int32(choice))
		}
	}
	slices.SortFunc(choices, func(a, b int32) int { return cmp.Compare(rankOf(a), rankOf(b)) })
	for first, end := 0, 0; first < len(choices); first = end {
		for end < len(choices) && rankOf(choices[end]) == rankOf(choices[first]) {
			end++
		}
		if end-first > 1 {
			l.drum.draw(choices[first:end], func(choice int32) string { return l.programs[entries[choice].program] }, l.seed, l.applicants[applicant])
		}
	}
	position := l.position[applicant]
	for index, choice := range choices {
		entry, pair := entries[choice], l.Round.First[position]+int32(index)
		l.Round.Pairs[pair] = algo.Pair{Applicant: position, Program: entry.program, ApplicantRank: rankOf(choice), ProgramRank: l.programRank[entry.programRank]}
		l.sources[pair] = source{choice: choice + 1, applicantRank: entry.applicantRank, programRank: entry.programRank}
	}
	l.choices = choices
}

// lotteryOrder lists the applicants, the luckiest first.
func (f *frozenRound) lotteryOrder() []int32 {
	order := make([]int32, len(f.applicants))
	for applicant := range order {
		order[applicant] = int32(applicant)
	}
	if len(f.lotteryNumbers) == 0 {
		new(drum).draw(order, func(applicant int32) string { return f.applicants[applicant] }, f.seed)
		return order
	}
	number := f.lottery.dense()
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(number[f.lotteryNumbers[a]], number[f.lotteryNumbers[b]]) })
	return order
}
