package bound

import (
	"math"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// onePlace is the value of placing one applicant, in the relaxation's fixed-point arithmetic.
const onePlace = 1 << 16

// A Relaxation is a Lagrangian decomposition of the problem of the largest stable matching. Applicants and programs
// decide independently, and prices replace the requirement that they agree. Each pair has two prices. The seat price is
// for using the pair. The waiver price is for placing the applicant at a worse choice, which is stable only if the
// program has no reason to take them.
//
//   - An applicant picks one pair or none. A pair earns onePlace, less its seat price and the waiver price of every
//     choice that the applicant ranks better.
//   - A program picks a cutoff, and up to its capacity of pairs within the cutoff, whose seat prices it earns. It also
//     earns the waiver price of every pair that it leaves out and does not rank strictly within the cutoff.
//
// A stable matching is one possible set of decisions. In it, a program earns every seat price that an applicant pays.
// It also earns every waiver price that is paid, or else that pair would block. So for any prices that are not
// negative, the best decisions together earn at least the size of every stable matching. Subgradient steps adjust the
// prices to lower that total. The arithmetic is exact.
type Relaxation struct {
	*cutoffs.Graph
	ceiling     *Ceiling
	price       []prices   // by pair
	momentum    []prices   // by pair: a running mean of the subgradient
	decisions   []decision // by program
	timesChosen []int32    // by class: how often it was the cutoff since the last call of MedianCutoffs
	bonus       []int64    // by class: a bonus for choosing it as the cutoff; the bound is valid only while all are 0
	shards      []relaxationShard

	// Only a [CostRelaxation] sets costs, which is by pair, and rate. A pair's earnings are then reduced by rate times
	// its cost.
	costs []int32
	rate  int64
}

type prices struct{ seat, waiver int32 }

// A decision is one program's best choice at the current prices. The program takes the pairs within the cutoff whose
// bid is at least lowestBid.
type decision struct {
	cutoff    int32
	lowestBid bid
}

// A relaxationShard is the state for one share of the parallel work. The totals are integers, so their sum does not
// depend on how the work is split.
type relaxationShard struct {
	seats bestBids
	total int64
}

// Relax starts a relaxation on g, which must be the graph of the kernel. The first prices prove the same bound as the
// largest assignment: a seat costs a whole place at the oversubscribed programs, and nothing elsewhere.
func (c *Ceiling) Relax(g *cutoffs.Graph) *Relaxation {
	const pairsPerShard, mostShards = 2048, 64
	r := &Relaxation{
		ceiling:     c,
		Graph:       g,
		price:       make([]prices, len(g.Choices)),
		momentum:    make([]prices, len(g.Choices)),
		decisions:   make([]decision, len(g.Round.Capacity)),
		timesChosen: make([]int32, g.Count()),
		bonus:       make([]int64, g.Count()),
		shards:      make([]relaxationShard, min(1+len(g.Choices)/pairsPerShard, mostShards)),
	}
	for pair, choice := range g.Choices {
		if c.oversubscribed[choice.Program] {
			r.price[pair].seat = onePlace
		}
	}
	return r
}

// IterationWork returns the effort that one call of [Relaxation.Descend] or [Relaxation.Dive] costs.
func IterationWork(g *cutoffs.Graph) int64 { return 16 * int64(len(g.Choices)) }

// Descend takes one subgradient step in a series of iterations, and lowers the ceiling to the bound that the prices
// prove.
func (r *Relaxation) Descend(iteration, iterations int) {
	relaxed := r.iterate(fallingStep(iteration, iterations), 0)
	r.ceiling.Most = int(min(int64(r.ceiling.Most), relaxed/onePlace))
}

// Dive takes one step in a series that makes each program converge on a single cutoff, instead of alternating between
// several. Each chosen cutoff gets a growing bonus. Bonuses invalidate the bound, so Descend must not be called later.
func (r *Relaxation) Dive(iteration, iterations int) {
	r.iterate(onePlace/32, 4*onePlace*int64(iteration)/int64(iterations*iterations))
}

// iterate returns the total that the best decisions earn at the current prices, and then moves the prices by step. It
// adds reward to the bonus of each chosen cutoff.
func (r *Relaxation) iterate(step int32, reward int64) int64 {
	parallel.Run(len(r.shards), func(index int) {
		shard := &r.shards[index]
		shard.total = 0
		for program, end := parallel.Share(len(r.decisions), index, len(r.shards)); program < end; program++ {
			if r.First[program] < r.First[program+1] {
				shard.total += r.decideProgram(program, &shard.seats)
				r.timesChosen[r.decisions[program].cutoff]++
				r.bonus[r.decisions[program].cutoff] += reward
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
			seats.consider(newBid(r.price[pair].seat-r.price[pair].waiver, pair))
		}
		if earned := waivers + seats.sum + r.bonus[class]; earned > best {
			best, r.decisions[program] = earned, decision{cutoff: class, lowestBid: seats.lowest()}
		}
		seats.undoTrial()
		for _, pair := range r.Members(class) {
			seats.consider(newBid(r.price[pair].seat, pair))
			waivers -= int64(r.price[pair].waiver)
		}
	}
	return best
}

// reprice moves the prices of one applicant's pairs. A price rises if the applicant wants the seat or the waiver and
// the program does not give it, and falls in the opposite case.
func (r *Relaxation) reprice(applicant, chosen, waived, step int32) {
	const (
		momentumBits = 5  // the mean spans about 32 iterations
		unitBits     = 12 // a subgradient of 1 is stored as 1 << unitBits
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

// MedianCutoffs returns, by program, the median of the cutoffs that it has chosen since the last call.
func (r *Relaxation) MedianCutoffs() []int32 {
	cutoff := make([]int32, len(r.decisions))
	for program := range cutoff {
		var total int32
		for _, times := range r.timesChosen[r.FirstClass[program]:r.FirstClass[program+1]] {
			total += times
		}
		class := r.FirstClass[program]
		for passed := int32(0); total > 0 && 2*(passed+r.timesChosen[class]) < total; class++ {
			passed += r.timesChosen[class]
		}
		cutoff[program] = class
	}
	clear(r.timesChosen)
	return cutoff
}

// fallingStep returns the step size for one iteration of a descent. It falls with the cube of the iterations that are
// left, from a third of a place to almost nothing.
func fallingStep(iteration, iterations int) int32 {
	const fractionBits, smallest, fall = 10, onePlace / 400, onePlace / 3
	left := int64(iterations-iteration) << fractionBits / int64(iterations)
	return int32(smallest + left*left*left*fall>>(3*fractionBits))
}
