package market

// MaxReserves is the most reserves that a program may have, because [Reserves.Members] has one bit for each.
const MaxReserves = 32

// Reserves are the reserved seats of a round. See algo.Reserves.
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
