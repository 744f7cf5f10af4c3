package algo

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/improve"
	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/search"
	"example.com/matchday/algo/internal/thresholds"
)

// searchAndImprove is what [Largest] adds to [TwoStage].
func (s *solver) searchAndImprove(ctx context.Context) error {
	start := market.Matching(s.result.Matching)
	searched, err := s.better(ctx, start, ways{
		plainly: s.searchCutoffs, byThresholds: s.searchThresholds,
		isGain: func(found market.Matching) bool { return found.Placed() > start.Placed() },
	})
	if err != nil {
		return err
	}
	improved, err := s.better(ctx, searched, ways{
		plainly: func(ctx context.Context, from market.Matching) (market.Matching, error) {
			return improve.Run(ctx, s.round, s.ranked(), from)
		},
		byThresholds: func(ctx context.Context, from market.Matching) (market.Matching, error) {
			return s.keepingMinimums(from).Improve(ctx, from)
		},
		isGain: func(found market.Matching) bool { return s.round.NobodyIsWorseOff(found, searched) },
	})
	s.result.AfterTwoStage, s.result.AfterSearch = Matching(start), Matching(searched)
	s.result.Matching = Matching(improved)
	return err
}

func (s *solver) report(spent int64, placed int) {
	if s.options.Method == BestChoices { // which takes up to 3/2 of the effort
		spent = min(spent/3*2, s.options.Effort)
	}
	s.options.Progress(Progress{Spent: spent, Effort: s.options.Effort, Placed: placed, UpperBound: s.ceiling.Bound()})
}

func (s *solver) searchCutoffs(ctx context.Context, start market.Matching) (_ market.Matching, err error) {
	// The search needs the kernel of the round that it works on, even where that proves no bound.
	ceiling := s.ceiling
	if !s.isExact() {
		if ceiling, err = bound.New(ctx, s.round, s.ranked()); err != nil {
			return nil, err
		}
	}
	return search.Run(ctx, s.round, start, ceiling,
		search.Options{Effort: s.options.Effort, Seed: s.options.Seed, Report: s.report})
}

func (s *solver) searchThresholds(ctx context.Context, start market.Matching) (market.Matching, error) {
	return s.keepingMinimums(start).Enlarge(ctx, start, thresholds.Options{
		Effort: s.options.Effort, Seed: s.options.Seed, Bound: s.ceiling.Bound(), Report: s.report,
	})
}

// ways are two means to the same end. The first is the stronger, but knows neither of caps nor of minimums.
type ways struct {
	plainly, byThresholds func(context.Context, market.Matching) (market.Matching, error)
	isGain                func(market.Matching) bool
}

// better returns a matching that keeps every rule: a gain on start, or start itself.
func (s *solver) better(ctx context.Context, start market.Matching, w ways) (market.Matching, error) {
	tries := []func(context.Context, market.Matching) (market.Matching, error){w.plainly, w.byThresholds}
	if s.round.Caps != nil || s.hasMovers() {
		tries = tries[1:]
	}
	for _, try := range tries {
		found, err := try(ctx, start)
		if err != nil || slices.Equal(found, start) {
			return start, err
		}
		if err := s.moveHolders(ctx, found); err != nil {
			return nil, err
		}
		if w.isGain(found) && !s.leavesAProgramShort(found) {
			return found, nil
		}
	}
	return start, nil
}

func (s *solver) leavesAProgramShort(matching market.Matching) bool {
	return intake.TooFew(s.given, s.bindingMinimums(), s.asGiven(Matching(matching))) != nil
}

// keepingMinimums has each program that reaches its minimum in a matching stay there, and each that is empty stay so.
// Where reserves divide a program, its minimum is shared out over the seats that are filled.
func (s *solver) keepingMinimums(matching market.Matching) *thresholds.Market {
	m := &thresholds.Market{Round: s.round, Rankings: s.ranked()}
	if s.hasMovers() { // MoveHolders may have left holders above a cap, and will put out anyone else who is
		round := *s.plain.Round
		round.Caps = &market.Caps{Seats: slices.Clone(round.Caps.Seats), Of: round.Caps.Of}
		for shared, room := range round.EmptyCapSeats(matching) {
			round.Caps.Seats[shared] -= min(room, 0)
		}
		m.Round = &round
	}
	minimums := s.bindingMinimums()
	if minimums == nil {
		return m
	}
	m.Fewest, m.Empty = make([]int32, len(s.round.Capacity)), make([]bool, len(s.round.Capacity))
	for applicant, pair := range s.asGiven(Matching(matching)) {
		if pair != None && minimums[s.given.Pairs[pair].Program].Intake > 0 {
			minimums[s.given.Pairs[pair].Program].Intake--
			m.Fewest[s.round.Pairs[matching[applicant]].Program]++
		}
	}
	for index, pair := range s.round.Pairs {
		origin := int32(index)
		if s.plain != nil {
			origin = s.plain.Original(origin)
		}
		m.Empty[pair.Program] = minimums[s.given.Pairs[origin].Program].Intake > 1
	}
	return m
}
