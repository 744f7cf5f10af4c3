package algo

import (
	"cmp"
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/movers"
	"example.com/matchday/internal/parallel"
)

// This file applies the two rules that can change a method's result: holders move within their shared caps, and a
// program below its minimum intake is closed.

func (s *solver) hasMovers() bool { return s.expansion != nil && s.expansion.HasMovers }

func (s *solver) bindingMinimums() []Minimum {
	return intake.Binding(s.given, market.Matching(s.options.Held), s.options.Minimums)
}

// settleAndCompare is matchAndCompare for a round with minimums or movers. The bound depends on which programs are
// closed, so it is computed after the match.
func (s *solver) settleAndCompare(ctx context.Context) (err error) {
	var (
		given, options = s.given, s.options
		drawn          market.Matching
		drawErr        error
	)
	parallel.Do(func() { err = s.settle(ctx) }, func() { drawn, drawErr = solveByLottery(ctx, given, options) })
	if err := cmp.Or(err, drawErr); err != nil {
		return err
	}
	s.result.LotteryPlaced = drawn.Placed()
	bounded, rankings := s.roundForBound()
	s.ceiling, err = bound.New(ctx, bounded, rankings)
	return err
}

// solveByLottery returns the matching that [Lottery] gives, without computing a guarantee or a bound.
func solveByLottery(ctx context.Context, given *market.Round, options Options) (market.Matching, error) {
	options.Method, options.Trace = Lottery, 0
	s := &solver{given: given, options: options, result: &Result{}}
	if err := s.flatten(); err != nil {
		return nil, err
	}
	err := s.settle(ctx)
	return s.asGiven(s.result.Matching), err
}

// settle matches the round, closes the program that is furthest below its minimum, and repeats until no program is
// below its minimum.
//
// The repeated matches take most of such a run's time. So a second core guesses that the next program in line will be
// closed too, and matches that round in advance. A wrong guess is discarded, and cannot change the result.
func (s *solver) settle(ctx context.Context) error {
	minimums := s.bindingMinimums()
	var (
		closures []Closure
		guess    *solver
		err      = s.matchAndMoveHolders(ctx)
	)
	for err == nil {
		short := intake.TooFew(s.given, minimums, s.asGiven(s.result.Matching))
		if short == nil {
			s.result.Closures = closures
			break
		}
		closures = append(closures, short[0])
		if guess != nil && guess.given.Capacity[short[0].Program] == 0 {
			*s, guess = *guess, nil
			continue
		}
		var next *solver
		parallel.Do(
			func() { next, err = s.withClosures(ctx, short[:1]) },
			func() {
				if guess = nil; len(short) > 1 {
					// The error can be ignored: if this round is needed, the next iteration matches it again.
					guess, _ = s.withClosures(ctx, short[:2])
				}
			},
		)
		if err == nil {
			*s = *next
		}
	}
	return err
}

// withClosures returns a copy of the solver that has matched the round with these further programs closed.
func (s *solver) withClosures(ctx context.Context, closures []Closure) (*solver, error) {
	next, round, result := *s, *s.given, *s.result
	next.given, next.result, round.Capacity = &round, &result, slices.Clone(round.Capacity)
	if s.options.Reserves != nil {
		reserves := *s.options.Reserves
		reserves.ByProgram, next.options.Reserves = slices.Clone(reserves.ByProgram), &reserves
	}
	for _, closure := range closures {
		if round.Capacity[closure.Program] = 0; next.options.Reserves != nil {
			next.options.Reserves.ByProgram[closure.Program] = nil
		}
	}
	if err := next.flatten(); err != nil {
		return nil, err
	}
	if err := next.matchAndMoveHolders(ctx); err != nil {
		return nil, err
	}
	return &next, nil
}

func (s *solver) matchAndMoveHolders(ctx context.Context) error {
	if err := cmp.Or(s.match(ctx), ctx.Err()); err != nil {
		return err
	}
	return s.moveHolders(ctx, market.Matching(s.result.Matching))
}

func (s *solver) moveHolders(ctx context.Context, matching market.Matching) error {
	if !s.hasMovers() {
		return nil
	}
	// Holders may outnumber a cap's seats, so this needs the round as it was before WithBindingCaps simplified it.
	problem := movers.Problem{
		Round: s.plain.Round, Rankings: s.ranked(), Held: s.plain.HeldPairs(),
		FollowsDraw: s.options.Method.followsTheDraw(),
	}
	return problem.MoveHolders(ctx, matching)
}
