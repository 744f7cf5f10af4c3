package algo

import "example.com/matchday/algo/internal/market"

// Reserves set some of each program's seats aside for categories of applicants. The other seats are open. A program
// fills its seats in four steps, and follows its own ranking within each:
//
//  1. Each reserve that is not OnTop takes the best applicants of its category.
//  2. The open seats take the best remaining applicants.
//  3. Each reserve that is OnTop takes the best remaining applicants of its category.
//  4. Reserved seats that are still empty take the best remaining applicants, unless they are Exclusive.
//
// A reserve is identified by its index in its program's list, and the open seats by [None].
type Reserves struct {
	// ByProgram lists up to 32 reserves for each program. Within a step, they are filled in this order.
	ByProgram [][]Reserve
	// Members has, for each pair, bit i set if the applicant is in the category of the program's reserve i.
	Members []uint32
	// Held is by applicant: the reserve of their seat in [Options.Held]. If it is nil, all held seats are open. A
	// holder may slide to a seat of an earlier step at the same program, for which they compete by ordinary rank.
	Held []int32
}

// A Reserve is seats of one program that are set aside for one category. Its fields are:
//
//	Seats     int32 // part of the program's capacity
//	Exclusive bool
//	OnTop     bool
type Reserve = market.Reserve
