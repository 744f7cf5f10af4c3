package algo

import "math"

// onePlace is the worth of a place in the relaxation's fixed-point arithmetic.
const onePlace = 1 << 16

// A relaxation is a Lagrangian decomposition of the largest stable matching.
// Applicants and programs decide apart, and prices stand in for their agreement:
//
//   - An applicant picks one pair or none. A pair earns onePlace, less its seat
//     price and the waiver price of every choice that the applicant ranks better.
//   - A program picks a cutoff, and up to its capacity of pairs within it, whose
//     seat prices it earns. It also earns the waiver price of every pair that it
//     leaves out and does not rank strictly within the cutoff.
//
// A stable matching is one way for all to decide. In it every seat price paid is
// earned, and so is every waiver, or the pair would block. So the sum of the best
// decisions is at least its size, whatever the prices, as long as none is
// negative. Subgradient steps lower that sum. The arithmetic is exact.
type relaxation struct {
	*cutoffGraph
	price     []prices // by pair
	momentum  []prices // by pair: a running mean of the subgradient
	decisions []decision
	votes     []int32 // by class: how often it was the cutoff since the last poll
	loyalty   []int64 // by class: a reward for the cutoff. Any but 0 voids the bound
	shards    []relaxationShard
}

type prices struct{ seat, waiver int32 }

// A decision is one program's best. It takes the pairs whose bid is at least lowestBid.
type decision struct {
	cutoff    int32
	lowestBid bid
}

// A relaxationShard is the share of one goroutine. Sums of integers do not depend on how they are split.
type relaxationShard struct {
	seats bestBids
	total int64
}

// newRelaxation starts from the prices that prove the largest assignment: a seat
// costs a whole place at the crowded programs, and nothing elsewhere.
func newRelaxation(g *cutoffGraph, crowded []bool) *relaxation {
	const pairsPerShard = 2048
	r := &relaxation{
		cutoffGraph: g,
		price:       make([]prices, len(g.choices)),
		momentum:    make([]prices, len(g.choices)),
		decisions:   make([]decision, len(g.round.Capacity)),
		votes:       make([]int32, g.count()),
		loyalty:     make([]int64, g.count()),
		shards:      make([]relaxationShard, min(1+len(g.choices)/pairsPerShard, 64)),
	}
	for pair, choice := range g.choices {
		if crowded[choice.program] {
			r.price[pair].seat = onePlace
		}
	}
	return r
}

// iterationWork is what one call of iterate costs.
func (g *cutoffGraph) iterationWork() int64 { return 16 * int64(len(g.choices)) }

// iterate returns the sum of the best decisions at the current prices, and then
// moves the prices. reward is added to the loyalty of each chosen cutoff.
func (r *relaxation) iterate(step int32, reward int64) int64 {
	inParallel(len(r.shards), func(index int) {
		shard := &r.shards[index]
		shard.total = 0
		for program, end := share(len(r.decisions), index, len(r.shards)); program < end; program++ {
			if r.first[program] < r.first[program+1] {
				shard.total += r.decideProgram(program, &shard.seats)
				r.votes[r.decisions[program].cutoff]++
				r.loyalty[r.decisions[program].cutoff] += reward
			}
		}
	})
	inParallel(len(r.shards), func(index int) {
		var total int64
		for applicant, end := share(r.round.Applicants(), index, len(r.shards)); applicant < end; applicant++ {
			earned, pair, waived := r.decideApplicant(applicant)
			r.reprice(applicant, pair, waived, step)
			total += earned
		}
		r.shards[index].total += total
	})
	var total int64
	for _, shard := range r.shards {
		total += shard.total
	}
	return total
}

// decideApplicant returns the most that an applicant can earn, the pair that earns
// it or None, and the end of the better pairs, whose waivers the applicant pays.
func (r *relaxation) decideApplicant(applicant int32) (earned int64, chosen, waived int32) {
	first, end := r.round.First[applicant], r.round.First[applicant+1]
	chosen, waived = None, first
	var waivers int64
	for tie := first; tie < end && waivers < onePlace; tie = r.choices[tie].tieEnd {
		budget := onePlace - waivers
		for pair := tie; pair < r.choices[tie].tieEnd; pair++ {
			if value := budget - int64(r.price[pair].seat); value > earned {
				earned, chosen, waived = value, pair, tie
			}
			waivers += int64(r.price[pair].waiver)
		}
	}
	return earned, chosen, waived
}

// decideProgram tries every cutoff, records the best decision and returns what it earns.
func (r *relaxation) decideProgram(program int32, seats *bestBids) int64 {
	seats.reset(int(r.round.Capacity[program]))
	var waivers int64
	for _, pair := range r.of(program) {
		waivers += int64(r.price[pair].waiver)
	}
	best := int64(math.MinInt64)
	for class := r.firstClass[program]; class < r.firstClass[program+1]; class++ {
		// At the cutoff itself, seating a pair forgoes its waiver.
		seats.beginTrial()
		for _, pair := range r.members(class) {
			seats.offer(newBid(r.price[pair].seat-r.price[pair].waiver, pair))
		}
		if earned := waivers + seats.sum + r.loyalty[class]; earned > best {
			best, r.decisions[program] = earned, decision{cutoff: class, lowestBid: seats.lowest()}
		}
		seats.undoTrial()
		for _, pair := range r.members(class) {
			seats.offer(newBid(r.price[pair].seat, pair))
			waivers -= int64(r.price[pair].waiver)
		}
	}
	return best
}

// reprice raises what the applicant wants and the program withholds, and lowers the reverse.
func (r *relaxation) reprice(applicant, chosen, waived, step int32) {
	const (
		momentumBits = 5  // the mean spans about 32 iterations
		unitBits     = 12 // of a subgradient of 1
	)
	follow := func(price, momentum *int32, excess int) {
		*momentum += (int32(excess)<<unitBits - *momentum) / (1 << momentumBits)
		*price = min(max(*price+step**momentum/(1<<unitBits), 0), onePlace)
	}
	for pair := r.round.First[applicant]; pair < r.round.First[applicant+1]; pair++ {
		price, class, decision := &r.price[pair], r.choices[pair].class, r.decisions[r.choices[pair].program]
		amount := price.seat - price.waiver*int32(oneIf(class == decision.cutoff))
		seated := oneIf(class <= decision.cutoff) & oneIf(newBid(amount, pair) >= decision.lowestBid)
		waives := oneIf(class >= decision.cutoff) &^ seated
		follow(&price.seat, &r.momentum[pair].seat, oneIf(pair == chosen)-seated)
		follow(&price.waiver, &r.momentum[pair].waiver, oneIf(pair < waived)-waives)
	}
}

// poll returns each program's median cutoff since the last poll.
func (r *relaxation) poll() []int32 {
	cutoff := make([]int32, len(r.decisions))
	for program := range cutoff {
		var total int32
		for _, votes := range r.votes[r.firstClass[program]:r.firstClass[program+1]] {
			total += votes
		}
		class := r.firstClass[program]
		for passed := int32(0); total > 0 && 2*(passed+r.votes[class]) < total; class++ {
			passed += r.votes[class]
		}
		cutoff[program] = class
	}
	clear(r.votes)
	return cutoff
}

// fallingStep is the step of one iteration in a descent of several. It falls
// as a cube, from a third of a place to almost nothing.
func fallingStep(iteration, iterations int) int32 {
	left := int64(iterations-iteration) << 10 / int64(iterations)
	return int32(onePlace/400 + left*left*left*(onePlace/3)>>30)
}
