package algo

import (
	"cmp"
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// A method's result may not be the last word: a holder may move within a cap, and a program with too few is closed.

func (s *solver) hasMovers() bool { return s.expansion != nil && s.expansion.HasMovers }

func (s *solver) settleAndCompare(ctx context.Context) (err error) {
	var (
		given, options = s.given, s.options
		drawn          market.Matching
		drawErr        error
	)
	parallel.Do(func() { err = s.settle(ctx) }, func() { drawn, drawErr = drawLots(ctx, given, options) })
	if err := cmp.Or(err, drawErr); err != nil {
		return err
	}
	s.result.LotteryPlaced = drawn.Placed()
	proved, rankings := s.provable()
	s.ceiling, err = bound.New(ctx, proved, rankings)
	return err
}

// drawLots returns what [Lottery] gives, and works out no figure.
func drawLots(ctx context.Context, given *market.Round, options Options) (market.Matching, error) {
	options.Method, options.Trace = Lottery, 0
	s := &solver{given: given, options: options, result: &Result{}}
	if err := s.flatten(); err != nil {
		return nil, err
	}
	err := s.settle(ctx)
	return s.asGiven(s.result.Matching), err
}

// settle matches the round, and again after each closure.
func (s *solver) settle(ctx context.Context) error {
	minimums := intake.Binding(s.given, market.Matching(s.options.Held), s.options.Minimums)
	for {
		if err := cmp.Or(s.match(ctx), ctx.Err()); err != nil {
			return err
		}
		if err := s.moveHolders(ctx, market.Matching(s.result.Matching)); err != nil {
			return err
		}
		closure := intake.NextClosure(s.given, minimums, s.asGiven(s.result.Matching))
		if closure.Program == None {
			return nil
		}
		s.result.Closures = append(s.result.Closures, closure)
		if err := s.close(closure.Program); err != nil {
			return err
		}
	}
}

// close takes all of a program's seats away, and leaves the caller's round and options as they are.
func (s *solver) close(program int32) error {
	round := *s.given
	round.Capacity = slices.Clone(round.Capacity)
	round.Capacity[program], s.given = 0, &round
	if s.options.Reserves != nil {
		reserves := *s.options.Reserves
		reserves.ByProgram = slices.Clone(reserves.ByProgram)
		reserves.ByProgram[program], s.options.Reserves = nil, &reserves
	}
	return s.flatten()
}

func (s *solver) moveHolders(ctx context.Context, matching market.Matching) error {
	if !s.hasMovers() {
		return nil
	}
	// Holders may be above a cap, so this takes the round with all its caps and seats.
	movers := intake.Movers{
		Round: s.plain.Round, Rankings: s.ranked(), Held: s.plain.HeldPairs(),
		FollowsDraw: s.options.Method.followsTheDraw(),
	}
	return movers.MoveHolders(ctx, matching)
}
