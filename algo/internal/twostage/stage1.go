package twostage

import (
	"context"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

const lastPromotion = seatheap.MaxPromotion

// runStage1 is the paper's Algorithm 1. Each applicant has L proposals, and each program keeps up to L for every seat.
// It takes O(L · pairs · log pairs) time and O(pairs) memory.
func runStage1(ctx context.Context, round *market.Round, proposals, traceLimit int) (*history.Recorder, error) {
	s := newStage1(round, proposals, traceLimit)
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.history(), nil
}

// run has applicants propose until each has either no free proposal or no program left to try.
//
// Invariant: once a program has rejected a proposal, it never keeps one that it ranks worse. Stability depends on this.
func (s *stage1) run(ctx context.Context) error {
	// A wave is all the applicants who are waiting. While an applicant waits for the next wave, their rejected
	// proposals accumulate, and can then be sent on together.
	var wave []int32
	for len(s.waiting) > 0 {
		wave, s.waiting = s.waiting, wave[:0]
		s.sortWave(wave)
		for position, index := range wave {
			if position%prefetchBatch == 0 {
				s.prefetch(wave[position:min(position+prefetchBatch, len(wave))])
			}
			applicant := &s.applicants[index]
			for applicant.free > 0 && applicant.open > 0 {
				s.propose(s.nextChoice(applicant))
				if err := s.Interrupted(ctx); err != nil {
					return err
				}
			}
			applicant.waiting = false
		}
	}
	return nil
}

// nextChoice picks a best program outside R(a), and how many proposals to send there.
func (s *stage1) nextChoice(applicant *applicantState) (pair, count int32) {
	pair = s.firstOpen(applicant)
	if s.pairs[pair].tie == none {
		return pair, applicant.free
	}
	// Spreading the proposals evenly over a tie gives stage 2 the most pairs to choose from.
	tie := &s.ties[s.pairs[pair].tie]
	return s.nextInRotation(tie), (applicant.free + tie.open - 1) / tie.open
}

// propose sends up to count proposals along a pair, one after another. It stops early when the program becomes full or
// rejects the applicant.
func (s *stage1) propose(pair, count int32) {
	applicant := s.applicantOf(pair)
	if room := s.roomAt(pair); room > 0 {
		count = int32(min(int64(count), room))
		applicant.free -= count
		s.Record(history.Propose, pair, none, applicant.promotion, count)
		s.keep(pair, count)
		return
	}
	count -= s.displace(pair, count)
	promotion := applicant.promotion
	for ; count > 0 && !s.inRejections(pair) && promotion == applicant.promotion; count-- {
		applicant.free--
		s.Record(history.Propose, pair, none, promotion, 1)
		for arriving := pair; arriving != none; {
			arriving = s.receive(arriving)
		}
	}
}

// displace is a fast path for receive, and records the same events. It applies where nothing can be bounced or
// forwarded, so that each proposal simply pushes out one of a worse class. It returns how many proposals it sent.
func (s *stage1) displace(pair, most int32) (count int32) {
	applicant, program, class := s.applicantOf(pair), s.programOf(pair), s.desirability(pair).Class()
	if s.pairs[pair].tie != none || program.bounceable != none || program.forwardable != none ||
		s.capOf(pair) != nil {
		return 0
	}
	for ; count < most && len(program.kept) > 0 && program.kept[0].Class() > class; count++ {
		worst := program.kept[0].Pair()
		s.Record(history.Propose, pair, none, applicant.promotion, 1)
		s.release(program, worst)
		s.returnProposal(worst)
	}
	if count > 0 {
		applicant.free -= count
		s.keep(pair, count)
	}
	return count
}

// receive handles one proposal that arrives at a full program, or under a full cap. It returns the pair along which a
// proposal was forwarded, or none.
func (s *stage1) receive(arriving int32) int32 {
	if s.bounce(arriving) {
		return none
	}
	if target := s.forward(arriving); target != none {
		return target
	}
	s.reject(arriving)
	return none
}

// bounce moves a proposal to a program that has room and that its applicant likes as much.
func (s *stage1) bounce(arriving int32) bool {
	full := s.fullAt(arriving)
	pair, target := s.findMove(arriving, &full.bounceable, full.bounceLink, s.bounceTarget)
	if target == none {
		return false
	}
	s.Record(history.Bounce, pair, target, s.pairs[pair].promotion, 1)
	s.exchange(pair, arriving)
	s.keep(target, 1)
	return true
}

// forward passes one of an unpromoted applicant's two or more proposals, the
// arriving one included, to a program that the applicant likes as much and has
// not tried. It returns the pair it went along, or none. Nothing under a cap is forwarded.
func (s *stage1) forward(arriving int32) int32 {
	if s.capOf(arriving) != nil {
		return none
	}
	pair, target := s.findMove(arriving, &s.programOf(arriving).forwardable, forwardLink, s.forwardTarget)
	if target != none {
		s.Record(history.Forward, pair, target, 0, 1)
		s.exchange(pair, arriving)
	}
	return target
}

// reject returns a least desirable proposal, which may be the arriving one, to its applicant.
func (s *stage1) reject(arriving int32) {
	pair := max(s.fullAt(arriving).kept[0], s.desirability(arriving)+seatheap.OneKept).Pair()
	s.exchange(pair, arriving)
	s.returnProposal(pair)
}

// returnProposal adds the program to R(a), and promotes an applicant who has run out of programs.
func (s *stage1) returnProposal(pair int32) {
	index := s.pairs[pair].applicant
	applicant := &s.applicants[index]
	applicant.free++
	s.Record(history.Reject, pair, none, applicant.promotion, 1)
	if !s.inRejections(pair) {
		s.RecordRejection(pair, applicant.promotion)
		s.addToRejections(pair)
		if applicant.open == 0 && applicant.promotion < lastPromotion {
			s.promote(index)
			s.Record(history.Promote, pair, none, applicant.promotion, 1)
		}
	}
	if !applicant.waiting {
		applicant.waiting = true
		s.waiting = append(s.waiting, index)
	}
}

// promote clears R(a), and makes the applicant's kept proposals more desirable at every program.
func (s *stage1) promote(index int32) {
	s.applicants[index].promotion++
	s.clearRejections(index)
	for pair := s.round.First[index]; pair < s.round.First[index+1]; pair++ {
		if s.pairs[pair].promotion++; s.pairs[pair].kept > 0 {
			heap := s.heapOf(s.programOf(pair))
			heap.Sink(heap.Find(pair), s.desirability(pair))
			s.updateCap(pair, 0)
		}
	}
}
