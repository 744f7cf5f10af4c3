package algo

// classes groups a round's pairs by program and rank. Classes are numbered
// program by program, best rank first, so within a program a lower number is a better rank.
type classes struct {
	rankings
	ofPair     []int32
	start      []int32 // by class, and one more: class c owns pairs[start[c]:start[c+1]]
	firstClass []int32 // by program, and one more
}

func newClasses(round *Round, rankings rankings) *classes {
	c := &classes{
		rankings:   rankings,
		ofPair:     make([]int32, len(round.Pairs)),
		firstClass: make([]int32, len(round.Capacity)+1),
	}
	for program := range round.Capacity {
		rank := None
		for index := rankings.first[program]; index < rankings.first[program+1]; index++ {
			pair := rankings.pairs[index]
			if round.Pairs[pair].ProgramRank != rank {
				rank = round.Pairs[pair].ProgramRank
				c.start = append(c.start, index)
			}
			c.ofPair[pair] = int32(len(c.start) - 1)
		}
		c.firstClass[program+1] = int32(len(c.start))
	}
	c.start = append(c.start, int32(len(round.Pairs)))
	return c
}

func (c *classes) count() int { return len(c.start) - 1 }

func (c *classes) members(class int32) []int32 { return c.pairs[c.start[class]:c.start[class+1]] }
