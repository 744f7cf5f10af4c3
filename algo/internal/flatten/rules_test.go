package flatten_test

import (
	"math/rand/v2"
	"slices"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/market"
)

// A reservedRound is a small round with reserves. Its methods apply the rules of reserves directly, without parts, as a
// model to check the package against.
type reservedRound struct {
	*algo.Round
	algo.Reserves
	held algo.Matching
}

// A seat is a pair and one of its program's reserves, or None for an open seat.
type seat struct{ pair, reserve int32 }

var noSeat = seat{algo.None, algo.None}

// reserveAtRandom gives most programs up to three reserves. The holds that withHolds adds may outnumber the seats.
func reserveAtRandom(round *algo.Round, seed uint64, withHolds bool) reservedRound {
	random := rand.New(rand.NewPCG(seed, 4))
	r := reservedRound{Round: round, held: market.AllNone(round.Applicants())}
	for _, left := range round.Capacity {
		var reserves []algo.Reserve
		for range random.IntN(4) {
			seats := min(left, []int32{0, 1, 1, 1, 1, 2}[random.IntN(6)])
			reserves = append(reserves,
				algo.Reserve{Seats: seats, Exclusive: random.IntN(3) == 0, OnTop: random.IntN(2) == 0})
			left -= seats
		}
		r.ByProgram = append(r.ByProgram, reserves)
	}
	for _, pair := range round.Pairs {
		r.Members = append(r.Members, random.Uint32N(1<<len(r.ByProgram[pair.Program])))
	}
	r.Held = market.AllNone(round.Applicants())
	if withHolds {
		r.held = bruteforce.RandomHolds(round, seed)
	}
	for applicant, pair := range r.held {
		if pair != algo.None {
			r.Held[applicant] = random.Int32N(int32(len(r.ByProgram[round.Pairs[pair].Program]))+1) - 1
		}
	}
	return r
}

func (r reservedRound) options(method algo.Method) algo.Options {
	return algo.Options{Method: method, Held: r.held, Reserves: &r.Reserves}
}

func (r reservedRound) isMember(s seat) bool {
	return s.reserve == algo.None || r.Members[s.pair]>>s.reserve&1 == 1
}

func (r reservedRound) program(s seat) int32 { return r.Pairs[s.pair].Program }

func (r reservedRound) seatsIn(program, reserve int32) int {
	if reserve != algo.None {
		return int(r.ByProgram[program][reserve].Seats)
	}
	open := r.Capacity[program]
	for _, other := range r.ByProgram[program] {
		open -= other.Seats
	}
	return int(open)
}

// A stage is one reserve, or the open seats, taking applicants in one of the four steps.
type stage struct {
	reserve   int32
	forOthers bool
}

func (r reservedRound) stages(program int32) []stage {
	var minimums, onTop, leftOver []stage
	for index, reserve := range r.ByProgram[program] {
		if reserve.OnTop {
			onTop = append(onTop, stage{int32(index), false})
		} else {
			minimums = append(minimums, stage{int32(index), false})
		}
		if !reserve.Exclusive {
			leftOver = append(leftOver, stage{int32(index), true})
		}
	}
	return slices.Concat(minimums, []stage{{algo.None, false}}, onTop, leftOver)
}

// seatsFor lists the seats that a pair's applicant could be given, in the order of the steps.
func (r reservedRound) seatsFor(pair int32) (seats []seat) {
	for _, s := range r.stages(r.Pairs[pair].Program) {
		if option := (seat{pair, s.reserve}); r.isMember(option) != s.forOthers {
			seats = append(seats, option)
		}
	}
	return seats
}

// choose applies a program's four steps to a list of its pairs, which must be best first.
func (r reservedRound) choose(program int32, rest []int32) (chosen []seat, refused []int32) {
	filled := map[int32]int{}
	for _, s := range r.stages(program) {
		rest = slices.DeleteFunc(rest, func(pair int32) bool {
			takes := filled[s.reserve] < r.seatsIn(program, s.reserve) &&
				(s.forOthers || r.isMember(seat{pair, s.reserve}))
			if takes {
				filled[s.reserve]++
				chosen = append(chosen, seat{pair, s.reserve})
			}
			return takes
		})
	}
	return chosen, rest
}

// deferAcceptance has everyone apply to their first choice that has not refused them, until none is refused.
func (r reservedRound) deferAcceptance() (seats []seat, refusals []int32) {
	next := slices.Clone(r.First)
	for {
		before := len(refusals)
		seats = slices.Repeat([]seat{noSeat}, r.Applicants())
		for program := range int32(len(r.Capacity)) {
			var applying []int32
			for applicant := range seats {
				if pair := next[applicant]; pair < r.First[applicant+1] && r.Pairs[pair].Program == program {
					applying = append(applying, pair)
				}
			}
			slices.SortStableFunc(applying, func(a, b int32) int {
				return int(r.Pairs[a].ProgramRank - r.Pairs[b].ProgramRank)
			})
			chosen, refused := r.choose(program, applying)
			for _, s := range chosen {
				seats[r.Pairs[s.pair].Applicant] = s
			}
			for _, pair := range refused {
				next[r.Pairs[pair].Applicant]++
			}
			refusals = append(refusals, refused...)
		}
		if len(refusals) == before {
			return seats, refusals
		}
	}
}

func (r reservedRound) promised(applicant int32) seat {
	return seat{r.held[applicant], r.Held[applicant]}
}

// wishes lists the seats that an applicant would rather have than own.
func (r reservedRound) wishes(applicant int32, own seat) (seats []seat) {
	for pair := r.First[applicant]; pair < r.First[applicant+1]; pair++ {
		options := r.seatsFor(pair)
		if index := slices.Index(options, own); index >= 0 {
			seats = append(seats, options[:index]...)
		} else if pair == own.pair || bruteforce.Inner(r.Round).Prefers(pair, own.pair) {
			seats = append(seats, options...)
		}
	}
	return seats
}

// occupants counts the applicants at a seat's program, and lists the taken seats of the same reserve.
func (r reservedRound) occupants(s seat, seats []seat) (atProgram int, inReserve []seat) {
	for _, other := range seats {
		if other != noSeat && r.program(other) == r.program(s) {
			if atProgram++; other.reserve == s.reserve {
				inReserve = append(inReserve, other)
			}
		}
	}
	return atProgram, inReserve
}

func (r reservedRound) isWithinSeats(seats []seat) bool {
	for applicant, own := range seats {
		if promised := r.promised(int32(applicant)); own != promised {
			atProgram, inReserve := r.occupants(own, seats)
			if len(inReserve) > r.seatsIn(r.program(own), own.reserve) ||
				own.pair != promised.pair && atProgram > int(r.Capacity[r.program(own)]) {
				return false
			}
		}
	}
	return true
}

func (r reservedRound) passesNobodyOver(seats []seat) bool {
	for applicant, own := range seats {
		for _, wish := range r.wishes(int32(applicant), own) {
			program := r.program(wish)
			atProgram, inReserve := r.occupants(wish, seats)
			if len(inReserve) < r.seatsIn(program, wish.reserve) && atProgram < int(r.Capacity[program]) {
				return false
			}
			for _, rival := range inReserve {
				outranks := r.Pairs[wish.pair].ProgramRank < r.Pairs[rival.pair].ProgramRank
				if r.isMember(wish) != r.isMember(rival) {
					outranks = r.isMember(wish)
				}
				if outranks && rival != r.promised(r.Pairs[rival.pair].Applicant) {
					return false
				}
			}
		}
	}
	return true
}

// everyFairResult lists every result that obeys the rules. It tries every way to seat the applicants at least as well
// as they were promised.
func (r reservedRound) everyFairResult() (fair [][]seat) {
	var extend func(seats []seat)
	extend = func(seats []seat) {
		applicant := int32(len(seats))
		switch {
		case !r.isWithinSeats(seats):
		case int(applicant) < r.Applicants():
			for _, s := range append(r.wishes(applicant, r.promised(applicant)), r.promised(applicant)) {
				extend(append(seats, s))
			}
		case r.passesNobodyOver(seats):
			fair = append(fair, slices.Clone(seats))
		}
	}
	extend(nil)
	return fair
}

func seatsOf(result *algo.Result) (seats []seat) {
	for applicant, pair := range result.Matching {
		seats = append(seats, seat{pair, result.Reserves[applicant]})
	}
	return seats
}

func resultOf(seats []seat) *algo.Result {
	result := &algo.Result{}
	for _, s := range seats {
		result.Matching, result.Reserves = append(result.Matching, s.pair), append(result.Reserves, s.reserve)
	}
	return result
}
