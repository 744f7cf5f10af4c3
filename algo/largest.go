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

// searchAndImprove runs the steps that [Largest] adds to [TwoStage]: a search for more places, and then the moves that
// make some applicants better off and none worse off.
func (s *solver) searchAndImprove(ctx context.Context) error {
	start := market.Matching(s.result.Matching)
	searched, err := s.firstGain(ctx, start, strategies{
		preferred: s.searchCutoffs, byThresholds: s.searchThresholds,
		isGain: func(found market.Matching) bool { return found.Placed() > start.Placed() },
	})
	if err != nil {
		return err
	}
	improved, err := s.firstGain(ctx, searched, strategies{
		preferred: func(ctx context.Context, from market.Matching) (market.Matching, error) {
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
	// BestChoices spends up to 3/2 of the effort, so its progress is scaled down.
	if s.options.Method == BestChoices {
		spent = min(spent/3*2, s.options.Effort)
	}
	s.options.Progress(Progress{Spent: spent, Effort: s.options.Effort, Placed: placed, UpperBound: s.ceiling.Bound()})
}

func (s *solver) searchCutoffs(ctx context.Context, start market.Matching) (_ market.Matching, err error) {
	// If the expansion is inexact, s.ceiling belongs to the relaxed layout. The search needs the kernel of the round
	// that it works on, although that kernel proves no bound.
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

// A strategy tries to find a better stable matching than the one that it is given.
type strategy func(context.Context, market.Matching) (market.Matching, error)

// strategies are two ways to pursue one goal.
type strategies struct {
	preferred    strategy // the stronger, but it ignores shared caps and minimum intakes
	byThresholds strategy // the fallback, which respects both
	isGain       func(market.Matching) bool
}

// firstGain tries the strategies that suit the round, and returns the first result that is a gain and obeys every rule.
// If there is none, it returns start.
func (s *solver) firstGain(ctx context.Context, start market.Matching, goal strategies) (market.Matching, error) {
	tries := []strategy{goal.preferred, goal.byThresholds}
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
		if goal.isGain(found) && !s.leavesAProgramShort(found) {
			return found, nil
		}
	}
	return start, nil
}

// leavesAProgramShort reports whether a matching of s.round has a program that should be closed for too few applicants.
func (s *solver) leavesAProgramShort(matching market.Matching) bool {
	return intake.TooFew(s.given, s.bindingMinimums(), s.asGiven(Matching(matching))) != nil
}

// keepingMinimums sets up a search over thresholds that starts from a matching. A program that reaches its minimum in
// that matching must go on reaching it, and an empty program with a minimum above 1 must stay empty. If reserves divide
// a program into parts, its minimum is divided among the parts according to the seats that are filled.
func (s *solver) keepingMinimums(matching market.Matching) *thresholds.Market {
	m := &thresholds.Market{Round: s.round, Rankings: s.ranked()}
	// MoveHolders can leave a cap with more holders than seats, so the cap is raised to fit them. It will later remove
	// any other applicant who is above the real cap.
	if s.hasMovers() {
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
