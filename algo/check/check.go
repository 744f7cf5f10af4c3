// Package check decides whether a matching is valid and stable. It works from
// the definitions alone, and shares the solvers' data types but none of their logic.
package check

import (
	"errors"
	"fmt"

	"example.com/matchday/algo"
)

// The ways in which a matching can be wrong.
var (
	ErrMissingApplicant = errors.New("missing applicant")
	ErrUnacceptablePair = errors.New("unacceptable pair")
	ErrOverfull         = errors.New("overfull program")
	ErrBlockingPair     = errors.New("blocking pair")
	ErrBrokenPromise    = errors.New("broken promise")
	ErrWrongReserve     = errors.New("wrong reserve")
	ErrWrongPriority    = errors.New("wrong priority")
	ErrBelowMinimum     = errors.New("below minimum")
	ErrWrongClosure     = errors.New("wrong closure")
	ErrTwinsApart       = errors.New("twins drawn apart")
)

// Stable returns nil for a valid, stable matching of a round that [algo.Solve]
// accepts. Otherwise it describes the first fault.
func Stable(round *algo.Round, matching algo.Matching) error {
	return Result(round, algo.Options{}, &algo.Result{Matching: matching})
}

// Result is like [Stable], but also checks every rule in options, which [algo.Solve] must accept.
//
// Every holder must have their held seat or a better one. Seats may be overfull only with their own holders, and an
// applicant who outranks a holder has no claim on the held seat. A reserve's seats go to its category first. A placed
// applicant also has a claim on the seats of an earlier step at the same program, which enforces the order of the four
// steps.
//
// Under a policy, Result first checks the group and rank of every application, and then checks the matching against
// those ranks.
func Result(round *algo.Round, options algo.Options, result *algo.Result) error {
	c := checker{Round: round, matching: result.Matching, held: options.Held, taken: result.Reserves}
	c.policy, c.priorities = options.Policy, result.Priorities
	c.caps, c.minimums, c.closures = options.Caps, options.Minimums, result.Closures
	if options.Reserves != nil {
		c.reserves = *options.Reserves
	}
	if len(c.matching) != round.Applicants() || options.Reserves != nil && len(c.taken) != len(c.matching) {
		return fmt.Errorf("%w: the result does not cover each of %d applicants once",
			ErrMissingApplicant, round.Applicants())
	}
	for _, test := range []func() error{
		c.pairsAreTheirOwn, c.policyIsFollowed, c.seatEveryone, c.promisesAreKept, c.nothingIsOverfull,
		c.capsAreKept, c.minimumsAreKept, c.nobodyBlocks,
	} {
		if err := test(); err != nil {
			return err
		}
	}
	return nil
}

type checker struct {
	*algo.Round
	reserves       algo.Reserves
	matching, held algo.Matching
	taken          []int32 // by applicant: the reserve of their seat
	policy         *algo.Policy
	priorities     []algo.Priority // by application
	caps           *algo.Caps
	minimums       []algo.Minimum
	closures       []algo.Closure

	// The checks fill in these fields.
	programs []occupancy    // by program, over all its seats
	open     []occupancy    // by program
	reserved [][]occupancy  // by program and reserve
	underCap []occupancy    // by cap; here a newcomer is anyone who held no seat under the cap
	isClosed map[int32]bool // by program
}

// An occupancy counts the applicants in one set of seats: a whole program, its open seats, a reserve or a shared cap. A
// newcomer is an applicant who did not hold a seat in that set.
type occupancy struct {
	seats, placed int32
	hasNewcomer   bool
	worstNewcomer priority
}

func (o *occupancy) admit(isNewcomer bool, p priority) {
	if o.placed++; isNewcomer {
		o.hasNewcomer, o.worstNewcomer = true, max(o.worstNewcomer, p)
	}
}

func (o *occupancy) isOverfull() bool { return o.placed > o.seats && o.hasNewcomer }

// at returns an applicant's element of a list, where a nil list means None for everyone.
func at(list []int32, applicant int32) int32 {
	if list == nil {
		return algo.None
	}
	return list[applicant]
}

func (c *checker) pairsAreTheirOwn() error {
	for applicant, pair := range c.matching {
		if pair != algo.None && (pair < c.First[applicant] || pair >= c.First[applicant+1]) {
			return fmt.Errorf("%w: pair %d is not one of applicant %d's", ErrUnacceptablePair, pair, applicant)
		}
	}
	return nil
}

// seatEveryone counts each placed applicant in their seats, and checks that they are eligible for those seats.
func (c *checker) seatEveryone() error {
	c.countSeats()
	for applicant := range int32(len(c.matching)) {
		pair, reserve := c.matching[applicant], at(c.taken, applicant)
		if pair == algo.None {
			continue
		}
		program, stays := c.Pairs[pair].Program, pair == at(c.held, applicant)
		if !stays && c.rank(pair) == inNoGroup {
			return fmt.Errorf("%w: applicant %d is in no group of program %d", ErrUnacceptablePair, applicant, program)
		}
		keepsSeat := stays && reserve == at(c.reserves.Held, applicant)
		if reserve < algo.None || reserve >= c.reservesAt(program) || !keepsSeat && c.step(pair, reserve) == never {
			return fmt.Errorf("%w: applicant %d may not have a seat of reserve %d at program %d",
				ErrWrongReserve, applicant, reserve, program)
		}
		c.programs[program].admit(!stays, 0)
		c.occupancyOf(program, reserve).admit(!keepsSeat, c.priority(pair, reserve))
	}
	return nil
}

func (c *checker) prefers(pair, own int32) bool {
	return own == algo.None || c.Pairs[pair].ApplicantRank < c.Pairs[own].ApplicantRank
}

func (c *checker) promisesAreKept() error {
	for applicant := range int32(len(c.held)) {
		own, promised := c.matching[applicant], c.held[applicant]
		switch {
		case promised == algo.None:
		case own == promised && c.comesBefore(own, at(c.reserves.Held, applicant), at(c.taken, applicant)):
			return fmt.Errorf("%w: applicant %d has slid to a later step at program %d",
				ErrWrongReserve, applicant, c.Pairs[own].Program)
		case own != promised && (own == algo.None || !c.prefers(own, promised)):
			return fmt.Errorf("%w: applicant %d has neither their seat at program %d nor a better one",
				ErrBrokenPromise, applicant, c.Pairs[promised].Program)
		}
	}
	return nil
}

func (c *checker) nothingIsOverfull() error {
	for program := range int32(len(c.programs)) {
		if whole := c.programs[program]; whole.isOverfull() {
			return fmt.Errorf("%w: program %d has more applicants than its %d seats", ErrOverfull, program, whole.seats)
		}
		for reserve := algo.None; reserve < c.reservesAt(program); reserve++ {
			if pool := c.occupancyOf(program, reserve); pool.isOverfull() {
				return fmt.Errorf("%w: reserve %d of program %d has more applicants than its %d seats",
					ErrOverfull, reserve, program, pool.seats)
			}
		}
	}
	return nil
}

// nobodyBlocks looks for an applicant who has a claim on a seat that is better for them: a seat at a program that they
// prefer, or a seat of an earlier step at their own program.
func (c *checker) nobodyBlocks() error {
	for index, pair := range c.Pairs {
		own, whole := c.matching[pair.Applicant], &c.programs[pair.Program]
		isHere := own == int32(index)
		if !isHere && (!c.prefers(int32(index), own) || c.rank(int32(index)) == inNoGroup) {
			continue
		}
		if c.isClosed[pair.Program] || !c.capWouldTake(int32(index), own) {
			continue
		}
		for reserve := algo.None; reserve < c.reservesAt(pair.Program); reserve++ {
			pool := c.occupancyOf(pair.Program, reserve)
			hasRoom := pool.placed < pool.seats && whole.placed < whole.seats
			switch {
			case c.step(int32(index), reserve) == never:
			case !hasRoom && c.priority(int32(index), reserve) >= pool.worstNewcomer:
			case !isHere:
				return fmt.Errorf("%w: applicant %d and program %d prefer each other",
					ErrBlockingPair, pair.Applicant, pair.Program)
			case c.comesBefore(own, reserve, at(c.taken, pair.Applicant)):
				return fmt.Errorf("%w: program %d should have taken applicant %d at an earlier step",
					ErrWrongReserve, pair.Program, pair.Applicant)
			}
		}
	}
	return nil
}
