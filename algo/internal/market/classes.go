package market

// Classes groups a round's pairs into classes. A class is the pairs to which one program gives the same rank. Classes
// are numbered program by program, best rank first, so within a program a lower number is a better rank.
type Classes struct {
	Rankings
	OfPair     []int32 // by pair: its class
	Start      []int32 // by class, and one more: class c owns Pairs[Start[c]:Start[c+1]]
	FirstClass []int32 // by program, and one more: its best class
}

// NewClasses finds the ties in a round's rankings.
func NewClasses(round *Round, rankings Rankings) *Classes {
	c := &Classes{
		Rankings:   rankings,
		OfPair:     make([]int32, len(round.Pairs)),
		FirstClass: make([]int32, len(round.Capacity)+1),
	}
	for program := range round.Capacity {
		rank := None
		for index := rankings.First[program]; index < rankings.First[program+1]; index++ {
			pair := rankings.Pairs[index]
			if round.Pairs[pair].ProgramRank != rank {
				rank = round.Pairs[pair].ProgramRank
				c.Start = append(c.Start, index)
			}
			c.OfPair[pair] = int32(len(c.Start) - 1)
		}
		c.FirstClass[program+1] = int32(len(c.Start))
	}
	c.Start = append(c.Start, int32(len(round.Pairs)))
	return c
}

// Count returns the number of classes.
func (c *Classes) Count() int { return len(c.Start) - 1 }

// Members returns the pairs of one class.
func (c *Classes) Members(class int32) []int32 { return c.Pairs[c.Start[class]:c.Start[class+1]] }
