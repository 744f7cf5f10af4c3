package twostage_test

import (
	"errors"
	"fmt"
	"slices"

	"example.com/matchday/algo"
)

// brokenInvariant reports whether a program, while it is not overfull, ever keeps a proposal that it ranks worse than
// one that it has rejected.
func brokenInvariant(round *algo.Round, proposals int, events []algo.Event) bool {
	r := newReferee(round, proposals)
	bestRejected := slices.Repeat([]int32{1 << 30}, len(round.Capacity))
	for _, event := range events {
		r.apply(event)
		if pair := round.Pairs[event.Pair]; event.Kind == algo.Reject {
			bestRejected[pair.Program] = min(bestRejected[pair.Program], pair.ProgramRank)
		}
		for index, pair := range round.Pairs {
			if r.kept[index] > 0 && r.room(pair.Program) >= 0 && pair.ProgramRank > bestRejected[pair.Program] {
				return true
			}
		}
	}
	return false
}

// A referee replays a trace against a literal, slow reading of Algorithm 1 with both corrections.
type referee struct {
	*algo.Round
	proposals  int
	kept       []uint16
	rejected   []bool
	promotion  []uint8
	step       int64
	rejections []algo.Rejection
}

func newReferee(round *algo.Round, proposals int) *referee {
	return &referee{
		Round:     round,
		proposals: proposals,
		kept:      make([]uint16, len(round.Pairs)),
		rejected:  make([]bool, len(round.Pairs)),
		promotion: make([]uint8, round.Applicants()),
	}
}

func (r *referee) judge(history algo.History) error {
	for _, event := range history.Events {
		if !r.allows(event) {
			return fmt.Errorf("step %d breaks the rules: %+v", r.step+1, event)
		}
		r.apply(event)
		if event.Promotion != r.promotion[r.Pairs[event.Pair].Applicant] {
			return fmt.Errorf("step %d has the wrong promotion: %+v", r.step, event)
		}
	}
	for applicant := range int32(r.Applicants()) {
		if r.free(applicant) > 0 && len(r.open(applicant)) > 0 {
			return fmt.Errorf("applicant %d stopped early", applicant)
		}
	}
	if !slices.Equal(r.kept, history.Held) || !slices.Equal(r.promotion, history.Promotion) ||
		!slices.Equal(r.rejections, history.Rejections) {
		return errors.New("the history differs from its trace")
	}
	return nil
}

func (r *referee) allows(event algo.Event) bool {
	pair := r.Pairs[event.Pair]
	open := r.open(pair.Applicant)
	if event.Kind == algo.Promote {
		return len(open) == 0 && r.promotion[pair.Applicant] < 2
	}
	if event.Kind == algo.Propose {
		settled := !slices.ContainsFunc(r.Pairs, func(other algo.Pair) bool { return r.room(other.Program) < 0 })
		return settled && r.free(pair.Applicant) > 0 && slices.Contains(open, event.Pair) &&
			r.Pairs[open[0]].ApplicantRank == pair.ApplicantRank
	}
	if r.room(pair.Program) >= 0 || r.kept[event.Pair] == 0 {
		return false
	}
	bounces, forwards := r.moves(pair.Program)
	switch event.Kind {
	case algo.Bounce:
		return slices.Contains(bounces, [2]int32{event.Pair, event.To})
	case algo.Forward:
		return len(bounces) == 0 && slices.Contains(forwards, [2]int32{event.Pair, event.To})
	default:
		return len(bounces)+len(forwards) == 0 && r.leastDesirable(event.Pair)
	}
}

func (r *referee) moves(program int32) (bounces, forwards [][2]int32) {
	for from, pair := range r.Pairs {
		if pair.Program != program || r.kept[from] == 0 {
			continue
		}
		for to := r.First[pair.Applicant]; to < r.First[pair.Applicant+1]; to++ {
			if r.Pairs[to].ApplicantRank != pair.ApplicantRank {
				continue
			}
			if r.room(r.Pairs[to].Program) > 0 {
				bounces = append(bounces, [2]int32{int32(from), to})
			}
			if r.kept[from] >= 2 && r.promotion[pair.Applicant] == 0 && r.kept[to] == 0 &&
				slices.Contains(r.open(pair.Applicant), to) {
				forwards = append(forwards, [2]int32{int32(from), to})
			}
		}
	}
	return bounces, forwards
}

func (r *referee) leastDesirable(chosen int32) bool {
	badness := func(pair int) []int {
		return []int{int(r.Pairs[pair].ProgramRank), -int(r.promotion[r.Pairs[pair].Applicant]), int(r.kept[pair])}
	}
	for other, pair := range r.Pairs {
		if pair.Program == r.Pairs[chosen].Program && r.kept[other] > 0 &&
			slices.Compare(badness(other), badness(int(chosen))) > 0 {
			return false
		}
	}
	return true
}

func (r *referee) apply(event algo.Event) {
	r.step++
	applicant := r.Pairs[event.Pair].Applicant
	switch event.Kind {
	case algo.Propose:
		r.kept[event.Pair]++
	case algo.Bounce, algo.Forward:
		r.kept[event.Pair]--
		r.kept[event.To]++
	case algo.Reject:
		r.kept[event.Pair]--
		if !r.rejected[event.Pair] {
			r.rejections = append(r.rejections,
				algo.Rejection{Step: r.step, Pair: event.Pair, Promotion: r.promotion[applicant]})
		}
		r.rejected[event.Pair] = true
	case algo.Promote:
		r.promotion[applicant]++
		clear(r.rejected[r.First[applicant]:r.First[applicant+1]])
	}
}

func (r *referee) room(program int32) int {
	room := int(r.Capacity[program]) * r.proposals
	for index, pair := range r.Pairs {
		if pair.Program == program {
			room -= int(r.kept[index])
		}
	}
	return room
}

func (r *referee) free(applicant int32) int {
	free := r.proposals
	for _, kept := range r.kept[r.First[applicant]:r.First[applicant+1]] {
		free -= int(kept)
	}
	return free
}

func (r *referee) open(applicant int32) (open []int32) {
	for pair := r.First[applicant]; pair < r.First[applicant+1]; pair++ {
		if !r.rejected[pair] && r.Capacity[r.Pairs[pair].Program] > 0 {
			open = append(open, pair)
		}
	}
	return open
}
