package store

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"slices"

	"example.com/matchday/algo"
)

// index lays the pairs out for the solver. Every order in the layout follows
// from the seed, the lottery numbers and the names, and anyone can recompute it.
func (f *frozenRound) index() {
	applicantRank, programRank := f.applicantRanks.dense(), f.programRanks.dense()
	round := f.Round
	round.First = make([]int32, 1, len(f.applicants)+1)
	round.Pairs = make([]algo.Pair, 0, f.pairs)
	f.sources = make([]source, 0, f.pairs)
	f.position = make([]int32, len(f.applicants))

	var (
		choices []int32
		tie     []ticket
	)
	for position, applicant := range f.lotteryOrder() {
		f.position[applicant] = int32(position)
		entries := f.entries[f.first[applicant]:f.first[applicant+1]]
		rankOf := func(choice int32) int32 { return applicantRank[entries[choice].applicantRank] }
		choices = choices[:0]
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
				tie = draw(tie, choices[first:end], f.seed+":"+f.applicants[applicant], func(choice int32) string { return f.programs[entries[choice].program] })
			}
		}
		for _, choice := range choices {
			entry := entries[choice]
			round.Pairs = append(round.Pairs, algo.Pair{
				Applicant: int32(position), Program: entry.program, ApplicantRank: rankOf(choice), ProgramRank: programRank[entry.programRank],
			})
			f.sources = append(f.sources, source{choice: choice + 1, applicantRank: entry.applicantRank, programRank: entry.programRank})
		}
		round.First = append(round.First, int32(len(round.Pairs)))
	}
}

// lotteryOrder lists the applicants, the luckiest first.
func (f *frozenRound) lotteryOrder() []int32 {
	order := make([]int32, len(f.applicants))
	for applicant := range order {
		order[applicant] = int32(applicant)
	}
	if len(f.lotteryNumbers) == 0 {
		draw(nil, order, f.seed, func(applicant int32) string { return f.applicants[applicant] })
		return order
	}
	number := f.lottery.dense()
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(number[f.lotteryNumbers[a]], number[f.lotteryNumbers[b]]) })
	return order
}

type ticket struct {
	hash   [sha256.Size]byte
	holder int32
}

// draw sorts holders by sha256(seed || ':' || name). It returns tickets, to be passed again as scratch space.
func draw(tickets []ticket, holders []int32, seed string, name func(holder int32) string) []ticket {
	tickets = slices.Grow(tickets[:0], len(holders))
	prefix := append(append(make([]byte, 0, 128), seed...), ':')
	for _, holder := range holders {
		tickets = append(tickets, ticket{hash: sha256.Sum256(append(prefix, name(holder)...)), holder: holder})
	}
	slices.SortFunc(tickets, func(a, b ticket) int { return bytes.Compare(a.hash[:], b.hash[:]) })
	for index, ticket := range tickets {
		holders[index] = ticket.holder
	}
	return tickets
}
