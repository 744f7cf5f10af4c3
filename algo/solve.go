package algo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// Version changes whenever the same round and options could give another [Result].
const Version = "1"

// A Method is a way to match a round.
type Method string

// The methods.
const (
	// TwoStage is the paper's algorithm.
	TwoStage Method = "two_stage"
	// Largest is TwoStage, a search for more places, and then every move up that costs nobody anything.
	Largest Method = "largest"
	// Lottery is applicant-proposing deferred acceptance after one lottery.
	Lottery Method = "lottery"
)

// Options steer [Solve]. The zero value runs [TwoStage] with its defaults.
type Options struct {
	Method Method
	// Proposals is the paper's L, at most 4,095. More can place more applicants,
	// and costs time in proportion. The default is the largest tie, but no more
	// than max(4, 10,000,000 / pairs). Lottery ignores it.
	Proposals int
	// Effort is the number of steps that the search of Largest may take. The
	// default grows with the round: from a millisecond to about a minute for a million pairs.
	Effort int64
	// Seed drives the search of Largest. The lottery itself is the order of the [Round].
	Seed uint64
	// Trace is the most events to record; a run with more fails with
	// [ErrTraceLimit]. The default records none.
	Trace int
	// Progress, if set, is called often during the search, on the caller's goroutine.
	Progress func(Progress)
}

// Progress says how far the search of [Largest] has got.
type Progress struct {
	Spent, Effort      int64
	Placed, UpperBound int
}

// A Result is a stable matching, how it came about, and how good it is.
type Result struct {
	Matching Matching
	History  History
	// AfterTwoStage and AfterSearch are the earlier matchings of Largest; nil for other methods.
	AfterTwoStage, AfterSearch Matching

	Proposals  int   // as used; 1 for Lottery
	Effort     int64 // as allowed; 0 unless Largest
	LargestTie int
	// Guarantee is the share of the largest stable matching that the method is proved to place.
	Guarantee Ratio
	// UpperBound is proved to be at least the size of every stable matching.
	UpperBound int
	// LotteryPlaced is how many Lottery places.
	LotteryPlaced int
}

// Solve matches a round. It returns an error if the round or the options are
// malformed, or ctx's error soon after ctx ends.
func Solve(ctx context.Context, round *Round, options Options) (*Result, error) {
	if err := errors.Join(round.validate(), options.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	rankings := newRankings(round)
	tie := largestTie(round, rankings)
	options = options.withDefaults(len(round.Pairs), tie)
	result := &Result{
		Proposals:  options.Proposals,
		Effort:     options.Effort,
		LargestTie: tie,
		Guarantee:  guarantee(round, options.Method, tie, options.Proposals),
	}

	// The lottery and the bound together take less time than the two stages beside them.
	var (
		ceiling                      *ceiling
		matchErr, countErr, boundErr error
	)
	inParallel(2, func(task int) {
		if task == 0 {
			matchErr = result.match(ctx, round, options)
			return
		}
		if options.Method != Lottery {
			var drawn Matching
			drawn, _, countErr = lottery(ctx, round, 0)
			result.LotteryPlaced = drawn.Placed()
		}
		ceiling, boundErr = newCeiling(ctx, round, rankings)
	})
	if err := cmp.Or(matchErr, countErr, boundErr); err != nil {
		return nil, err
	}
	if err := ceiling.tighten(ctx, result.Matching.Placed()); err != nil {
		return nil, err
	}
	if options.Method == Largest {
		var err error
		result.AfterTwoStage = result.Matching
		if result.AfterSearch, err = runSearch(ctx, round, result.AfterTwoStage, ceiling, options); err != nil {
			return nil, err
		}
		if result.Matching, err = improve(ctx, round, rankings, result.AfterSearch); err != nil {
			return nil, err
		}
	}
	// The guarantee is a proof too: the optimum is at most placed / guarantee.
	byGuarantee := int64(result.Matching.Placed()) * int64(result.Guarantee.Denominator) / int64(result.Guarantee.Numerator)
	result.UpperBound = int(min(int64(ceiling.bound()), byGuarantee))
	return result, nil
}

// match runs the lottery if that is the method, and otherwise the paper's two stages.
func (r *Result) match(ctx context.Context, round *Round, options Options) (err error) {
	var log *recorder
	if options.Method == Lottery {
		r.Matching, log, err = lottery(ctx, round, options.Trace)
		r.LotteryPlaced = r.Matching.Placed()
	} else {
		r.Matching, log, err = twoStage(ctx, round, options.Proposals, options.Trace)
	}
	if err == nil {
		r.History = log.History
	}
	return err
}

func twoStage(ctx context.Context, round *Round, proposals, traceLimit int) (Matching, *recorder, error) {
	log, err := runStage1(ctx, round, proposals, traceLimit)
	if err != nil {
		return nil, nil, err
	}
	matching, err := runStage2(ctx, round, log.Held, proposals)
	return matching, log, err
}

func (o Options) validate() error {
	switch {
	case o.Method != "" && o.Method != TwoStage && o.Method != Largest && o.Method != Lottery:
		return fmt.Errorf("unknown method %q; use %q, %q or %q", o.Method, TwoStage, Largest, Lottery)
	case o.Proposals < 0 || o.Proposals > maxProposals:
		return fmt.Errorf("the option Proposals is %d; use 1 to %d, or 0 for the default", o.Proposals, maxProposals)
	case o.Effort < 0 || o.Effort > maxEffort:
		return fmt.Errorf("the option Effort is %d; use 1 to %d, or 0 for the default", o.Effort, maxEffort)
	case o.Trace < 0:
		return fmt.Errorf("the option Trace is %d; give the most events to record, or 0 for none", o.Trace)
	}
	return nil
}

func (o Options) withDefaults(pairs, largestTie int) Options {
	o.Method = cmp.Or(o.Method, TwoStage)
	// Work grows with proposals times pairs, and real ties run to thousands.
	o.Proposals = cmp.Or(o.Proposals, min(max(1, largestTie), max(4, 10_000_000/max(1, pairs))))
	o.Effort = cmp.Or(o.Effort, defaultEffort(pairs))
	if o.Method == Lottery {
		o.Proposals = 1
	}
	if o.Method != Largest {
		o.Effort = 0
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	return o
}
