package store

import (
	"cmp"
	"iter"
	"runtime"
	"slices"

	"example.com/matchday/algo"
	"example.com/matchday/internal/parallel"
)

// layOut builds the solver's round and options from the entries. Every order in the round follows from the seed, the
// lottery numbers and the names, so anyone can recompute it.
func (f *frozenRound) layOut() {
	pairs := make([]int32, len(f.applicants))
	for applicant := range int32(len(pairs)) {
		for range f.pairsOf(applicant) {
			pairs[applicant]++
		}
	}
	order, first := f.withTwinsTogether(f.lotteryOrder()), make([]int32, len(f.applicants)+1)
	f.position = make([]int32, len(order))
	for position, applicant := range order {
		f.position[applicant], first[position+1] = int32(position), first[position]+pairs[applicant]
	}
	total := first[len(order)]
	f.Round.First, f.Round.Pairs, f.sources = first, make([]algo.Pair, total), make([]source, total)
	if f.held != nil {
		f.Options.Held = slices.Repeat(algo.Matching{algo.None}, len(order))
	}
	if reserves := f.Options.Reserves; reserves != nil {
		reserves.Members, reserves.Held = make([]uint32, total), slices.Clone(f.Options.Held)
	}

	applicantRank, programRank := f.applicantRanks.dense(), f.programRanks.dense()
	shares := runtime.GOMAXPROCS(0)
	parallel.Run(shares, func(share int) {
		layout := listLayout{frozenRound: f, applicantRank: applicantRank, programRank: programRank}
		for applicant, end := parallel.Share(len(order), share, shares); applicant < end; applicant++ {
			layout.add(applicant)
		}
	})
	if len(f.retained) > 0 {
		f.addStandIns(programRank)
	}
	if f.Options.Method == algo.BestChoices {
		f.numberChoices(applicantRank)
	}
	if f.groups != nil || f.families.turns != nil || f.families.members != nil {
		f.layOutPolicy()
	}
}

func (f *frozenRound) entriesOf(applicant int32) []entry {
	return f.entries[f.first[applicant]:f.first[applicant+1]]
}

// pairsOf yields the index of each of an applicant's entries that is a pair.
func (f *frozenRound) pairsOf(applicant int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		held := f.heldEntry(applicant)
		for index, entry := range f.entriesOf(applicant) {
			isPair := entry.applicantRank != unranked && entry.programRank != unranked || int32(index) == held
			if isPair && !yield(int32(index)) {
				return
			}
		}
	}
}

// A listLayout writes applicants' pairs into the round. Each goroutine has its own.
type listLayout struct {
	*frozenRound
	applicantRank, programRank denseRanks
	choices                    []int32 // scratch
	drawer                     drawer
}

// add writes one applicant's pairs, best first and each tie in its drawn order.
func (l *listLayout) add(applicant int32) {
	entries, choices := l.entriesOf(applicant), l.choices[:0]
	for choice := range l.pairsOf(applicant) {
		choices = append(choices, choice)
	}
	rankOf := func(choice int32) int32 { return l.applicantRank.of(entries[choice].applicantRank) }
	nameOf := func(choice int32) string { return l.programs[entries[choice].program] }
	slices.SortFunc(choices, func(a, b int32) int { return cmp.Compare(rankOf(a), rankOf(b)) })
	for first, end := 0, 0; first < len(choices); first = end {
		for end < len(choices) && rankOf(choices[end]) == rankOf(choices[first]) {
			end++
		}
		if end-first > 1 {
			l.drawer.draw(choices[first:end], nameOf, l.seed, l.applicants[applicant])
		}
	}
	position := l.position[applicant]
	for index, choice := range choices {
		entry, pair := entries[choice], l.Round.First[position]+int32(index)
		l.Round.Pairs[pair] = algo.Pair{
			Applicant: position, Program: entry.program,
			ApplicantRank: rankOf(choice), ProgramRank: l.programRank.of(entry.programRank),
		}
		l.sources[pair] = source{l.choiceOf(applicant, choice), entry.applicantRank, entry.programRank}
		if choice == l.heldEntry(applicant) {
			l.Options.Held[position] = pair
		}
		if reserves := l.Options.Reserves; reserves != nil {
			if reserves.Members[pair] = l.membersAt(applicant, entry.program); choice == l.heldEntry(applicant) {
				reserves.Held[position] = l.held[applicant].reserve
			}
		}
	}
	l.choices = choices
}

// lotteryOrder lists the applicants, the luckiest first. Applicants with a lottery number come first, and the rest
// follow in the order that the seed draws. A round has both kinds only if some holder is in no input table.
func (f *frozenRound) lotteryOrder() []int32 {
	var numbered, drawn []int32
	for applicant, number := range f.lotteryNumbers {
		if number == unranked {
			drawn = append(drawn, int32(applicant))
		} else {
			numbered = append(numbered, int32(applicant))
		}
	}
	number := f.lottery.dense()
	slices.SortFunc(numbered, func(a, b int32) int {
		return cmp.Compare(number[f.lotteryNumbers[a]], number[f.lotteryNumbers[b]])
	})
	new(drawer).draw(drawn, func(applicant int32) string { return f.applicants[applicant] }, f.seed)
	return append(numbered, drawn...)
}
