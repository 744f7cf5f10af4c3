package algo

import (
	"cmp"
	"context"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/policy"
	"example.com/matchday/internal/parallel"
)

// A turnSolver solves a round that has a [Policy].
type turnSolver struct {
	round   *market.Round
	options Options
	policy  *policy.Policy
	turns   []int32
	result  *Result
}

func solveInTurns(ctx context.Context, round *market.Round, options Options) (*Result, error) {
	s := &turnSolver{round: round, options: options, policy: (*policy.Policy)(options.Policy)}
	if err := s.policy.Validate(round); err != nil {
		return nil, err
	}
	s.turns = s.policy.TurnsInOrder()
	if options.Method == BestChoices {
		// Fixing the applicants whose place affects a sibling's rank gives every turn the same ranks as under Largest,
		// so no turn places fewer.
		s.options.Fixed = s.policy.CanLiftSibling(round)
		for applicant, isFixed := range options.Fixed {
			s.options.Fixed[applicant] = s.options.Fixed[applicant] || isFixed
		}
	}
	if options.Method == Lottery || !s.policy.LinksTurns() {
		if err := s.solve(ctx); err != nil {
			return nil, err
		}
		return s.result, nil
	}
	// A lottery may place different siblings, which changes the ranks in later turns. So its count needs a separate
	// pass through all the turns.
	var (
		drawn        int
		err, drawErr error
	)
	parallel.Do(func() { err = s.solve(ctx) }, func() { drawn, drawErr = s.countLottery(ctx) })
	if err := cmp.Or(err, drawErr); err != nil {
		return nil, err
	}
	s.result.LotteryPlaced = drawn
	return s.result, nil
}

func (s *turnSolver) newRanker() *policy.Ranker {
	return policy.NewRanker(s.round, market.Matching(s.options.Held), (*market.Reserves)(s.options.Reserves), s.policy)
}

func (s *turnSolver) solve(ctx context.Context) error {
	ranker := s.newRanker()
	s.begin(ranker.Priorities)
	for index, number := range s.turns {
		turn := ranker.Cut(number, index == 0, market.Matching(s.result.Matching))
		own, err := s.solverOf(turn).solve(ctx)
		if err != nil {
			return err
		}
		if s.add(turn, own); s.options.Trace > 0 && s.result.History.Steps > int64(s.options.Trace) {
			return ErrTraceLimit
		}
	}
	if len(s.turns) > 1 {
		s.result.Effort = s.wholeRoundOptions().Effort // the turns' shares are rounded, so their sum may differ
	}
	return nil
}

func (s *turnSolver) begin(priorities []Priority) {
	applicants := s.round.Applicants()
	s.result = &Result{
		Matching: market.AllNone(applicants), Priorities: priorities, Guarantee: Ratio{1, 1},
		History: History{Held: make([]uint16, len(s.round.Pairs)), Promotion: make([]uint8, applicants)},
	}
	if s.options.Reserves != nil {
		s.result.Reserves = market.AllNone(applicants)
	}
	if s.options.Method.searches() {
		s.result.AfterTwoStage, s.result.AfterSearch = market.AllNone(applicants), market.AllNone(applicants)
	}
}

// optionsOf returns the options with the holds, reserves, minimums and choices restricted to one turn.
func (s *turnSolver) optionsOf(turn *policy.Turn) Options {
	options := s.options
	options.Policy, options.Held, options.Reserves = nil, Matching(turn.Held), (*Reserves)(turn.Reserves)
	if options.Minimums = nil; s.options.Minimums != nil {
		for _, program := range turn.Programs {
			options.Minimums = append(options.Minimums, s.options.Minimums[program])
		}
	}
	options.Choices, options.Fixed = nil, nil
	if options.Method == BestChoices {
		options.Choices = turn.OfPairs(s.options.Choices)
		for _, applicant := range turn.Applicants {
			options.Fixed = append(options.Fixed, s.options.Fixed[applicant])
		}
	}
	return options
}

// wholeRoundOptions returns the options with the defaults for the whole round. The turns' ties are not known yet, so it
// assumes the largest possible tie.
func (s *turnSolver) wholeRoundOptions() Options {
	pairs := len(s.round.Pairs)
	return s.options.withDefaults(pairs, pairs, pairs)
}

// solverOf returns the solver for one turn. A run stores only one number of proposals and one effort, and must replay
// from them. So if there are several turns, each makes that many proposals, limited to its own largest tie, and gets a
// share of the effort in proportion to its pairs.
func (s *turnSolver) solverOf(turn *policy.Turn) *solver {
	options := s.optionsOf(turn)
	if len(s.turns) == 1 {
		return &solver{given: turn.Round, options: options}
	}
	whole, share := s.wholeRoundOptions(), float64(len(turn.Round.Pairs))/float64(max(1, len(s.round.Pairs)))
	options.Proposals, options.Effort = whole.Proposals, max(1, int64(float64(whole.Effort)*share))
	before := Progress{Spent: s.result.Effort, Placed: s.result.Matching.Placed(), UpperBound: s.result.UpperBound}
	options.Progress = func(own Progress) {
		whole.Progress(Progress{
			Spent: before.Spent + own.Spent, Effort: whole.Effort,
			Placed: before.Placed + own.Placed, UpperBound: before.UpperBound + own.UpperBound,
		})
	}
	return &solver{given: turn.Round, options: options, proposesUpToTie: true}
}

// add merges one turn's result into the result of the whole round.
func (s *turnSolver) add(turn *policy.Turn, own *Result) {
	whole := s.result
	turn.AddMatching(market.Matching(whole.Matching), market.Matching(own.Matching))
	turn.AddMatching(market.Matching(whole.AfterTwoStage), market.Matching(own.AfterTwoStage))
	turn.AddMatching(market.Matching(whole.AfterSearch), market.Matching(own.AfterSearch))
	turn.AddHistory((*history.History)(&whole.History), history.History(own.History))
	for applicant, reserve := range own.Reserves {
		whole.Reserves[turn.Applicants[applicant]] = reserve
	}
	for _, closure := range own.Closures {
		closure.Program = turn.Programs[closure.Program]
		whole.Closures = append(whole.Closures, closure)
	}
	whole.Proposals, whole.LargestTie = max(whole.Proposals, own.Proposals), max(whole.LargestTie, own.LargestTie)
	whole.Effort += own.Effort
	whole.UpperBound += own.UpperBound
	whole.LotteryPlaced += own.LotteryPlaced
	whole.ChoiceSum += own.ChoiceSum
	whole.LeastChoiceSum += own.LeastChoiceSum
	if own.Guarantee.isBelow(whole.Guarantee) {
		whole.Guarantee = own.Guarantee
	}
}

func (s *turnSolver) countLottery(ctx context.Context) (int, error) {
	ranker, placed := s.newRanker(), market.Matching(market.AllNone(s.round.Applicants()))
	for index, number := range s.turns {
		turn := ranker.Cut(number, index == 0, placed)
		matching, err := solveByLottery(ctx, turn.Round, s.optionsOf(turn))
		if err != nil {
			return 0, err
		}
		turn.AddMatching(placed, matching)
	}
	return placed.Placed(), nil
}
