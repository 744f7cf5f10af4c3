package bound

import (
	"math"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// onePlace is the worth of a place in the relaxation's fixed-point arithmetic.
const onePlace = 1 << 16

// A Relaxation is a Lagrangian decomposition of the largest stable matching.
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
type Relaxation struct {
	*cutoffs.Graph
	ceiling   *Ceiling
	price     []prices // by pair
	momentum  []prices // by pair: a running mean of the subgradient
	decisions []decision
	votes     []int32 // by class: how often it was the cutoff since the last poll
	loyalty   []int64 // by class: a reward for the cutoff. Any but 0 voids the bound
	shards    []relaxationShard

	// Only a [CostRelaxation] has these: a pair earns rate times its cost less.
	costs []int32
	rate  int64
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

// Relax takes the kernel's graph. It starts from the prices that prove the largest
// assignment: a seat costs a whole place at the crowded programs, and nothing elsewhere.
func (c *Ceiling) Relax(g *cutoffs.Graph) *Relaxation {
	const pairsPerShard = 2048
	r := &Relaxation{
		ceiling:   c,
		Graph:     g,
		price:     make([]prices, len(g.Choices)),
		momentum:  make([]prices, len(g.Choices)),
		decisions: make([]decision, len(g.Round.Capacity)),
		votes:     make([]int32, g.Count()),
		loyalty:   make([]int64, g.Count()),
		shards:    make([]relaxationShard, min(1+len(g.Choices)/pairsPerShard, 64)),
	}
	for pair, choice := range g.Choices {
		if c.crowded[choice.Program] {
			r.price[pair].seat = onePlace
		}
	}
	return r
}

// IterationWork is what one call of [Relaxation.Descend] or [Relaxation.Dive] costs.
func IterationWork(g *cutoffs.Graph) int64 { return 16 * int64(len(g.Choices)) }

// Descend takes one of several steps towards good prices, and lowers the ceiling to what they prove.
func (r *Relaxation) Descend(iteration, iterations int) {
	relaxed := r.iterate(fallingStep(iteration, iterations), 0)
	r.ceiling.Most = int(min(int64(r.ceiling.Most), relaxed/onePlace))
}

// Dive takes one of several steps in which a growing reward for each program's favourite cutoff drives
// it from a mixture of cutoffs to one. The rewards void the bound, so no descent may follow.
func (r *Relaxation) Dive(iteration, iterations int) {
	r.iterate(onePlace/32, 4*onePlace*int64(iteration)/int64(iterations*iterations))
}

// iterate returns the sum of the best decisions at the current prices, and then
// moves the prices. reward is added to the loyalty of each chosen cutoff.
func (r *Relaxation) iterate(step int32, reward int64) int64 {
	parallel.Run(len(r.shards), func(index int) {
		shard := &r.shards[index]
		shard.total = 0
		for program, end := parallel.Share(len(r.decisions), index, len(r.shards)); program < end; program++ {
			if r.First[program] < r.First[program+1] {
				shard.total += r.decideProgram(program, &shard.seats)
				r.votes[r.decisions[program].cutoff]++
				r.loyalty[r.decisions[program].cutoff] += reward
			}
		}
	})
	parallel.Run(len(r.shards), func(index int) {
		var total int64
		for applicant, end := parallel.Share(r.Round.Applicants(), index, len(r.shards)); applicant < end; applicant++ {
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
// it or none, and the end of the better pairs, whose waivers the applicant pays.
func (r *Relaxation) decideApplicant(applicant int32) (earned int64, chosen, waived int32) {
	first, end := r.Round.First[applicant], r.Round.First[applicant+1]
	chosen, waived = none, first
	var waivers int64
	for tie := first; tie < end && waivers < onePlace; tie = r.Choices[tie].TieEnd {
		budget := onePlace - waivers
		for pair := tie; pair < r.Choices[tie].TieEnd; pair++ {
			value := budget - int64(r.price[pair].seat)
			if r.costs != nil {
				value -= r.rate * int64(r.costs[pair])
			}
			if value > earned {
				earned, chosen, waived = value, pair, tie
			}
			waivers += int64(r.price[pair].waiver)
		}
	}
	return earned, chosen, waived
}

// decideProgram tries every cutoff, records the best decision and returns what it earns.
func (r *Relaxation) decideProgram(program int32, seats *bestBids) int64 {
	seats.reset(int(r.Round.Capacity[program]))
	var waivers int64
	for _, pair := range r.Of(program) {
		waivers += int64(r.price[pair].waiver)
	}
	best := int64(math.MinInt64)
	for class := r.FirstClass[program]; class < r.FirstClass[program+1]; class++ {
		// At the cutoff itself, seating a pair forgoes its waiver.
		seats.beginTrial()
		for _, pair := range r.Members(class) {
			seats.offer(newBid(r.price[pair].seat-r.price[pair].waiver, pair))
		}
		if earned := waivers + seats.sum + r.loyalty[class]; earned > best {
			best, r.decisions[program] = earned, decision{cutoff: class, lowestBid: seats.lowest()}
		}
		seats.undoTrial()
		for _, pair := range r.Members(class) {
			seats.offer(newBid(r.price[pair].seat, pair))
			waivers -= int64(r.price[pair].waiver)
		}
	}
	return best
}

// reprice raises what the applicant wants and the program withholds, and lowers the reverse.
func (r *Relaxation) reprice(applicant, chosen, waived, step int32) {
	const (
		momentumBits = 5  // the mean spans about 32 iterations
		unitBits     = 12 // of a subgradient of 1
	)
	follow := func(price, momentum *int32, excess int) {
		*momentum += (int32(excess)<<unitBits - *momentum) / (1 << momentumBits)
		*price = min(max(*price+step**momentum/(1<<unitBits), 0), onePlace)
	}
	for pair := r.Round.First[applicant]; pair < r.Round.First[applicant+1]; pair++ {
		price, class, decision := &r.price[pair], r.Choices[pair].Class, r.decisions[r.Choices[pair].Program]
		amount := price.seat - price.waiver*int32(market.OneIf(class == decision.cutoff))
		seated := market.OneIf(class <= decision.cutoff) & market.OneIf(newBid(amount, pair) >= decision.lowestBid)
		waives := market.OneIf(class >= decision.cutoff) &^ seated
		follow(&price.seat, &r.momentum[pair].seat, market.OneIf(pair == chosen)-seated)
		follow(&price.waiver, &r.momentum[pair].waiver, market.OneIf(pair < waived)-waives)
	}
}

// Poll returns each program's median cutoff since the last poll.
func (r *Relaxation) Poll() []int32 {
	cutoff := make([]int32, len(r.decisions))
	for program := range cutoff {
		var total int32
		for _, votes := range r.votes[r.FirstClass[program]:r.FirstClass[program+1]] {
			total += votes
		}
		class := r.FirstClass[program]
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
