package market

// MaxReserves is the most that a program may have, as a pair has a bit for each.
const MaxReserves = 32

// Reserves are algo.Reserves, which documents them.
type Reserves struct {
	ByProgram [][]Reserve
	Members   []uint32 // by pair
	Held      []int32  // by applicant
}

// A Reserve is seats of one program that are set aside for one category.
type Reserve struct {
	Seats            int32
	Exclusive, OnTop bool
}
