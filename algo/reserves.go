package algo

import "example.com/matchday/algo/internal/market"

// Reserves set some of each program's seats aside for categories of applicants. The rest are open.
// A program takes applicants in its own order, in four steps:
//
//  1. Each reserve that is not OnTop takes its category's best.
//  2. The open seats take the best of the rest.
//  3. Each reserve that is OnTop takes its category's best of the rest.
//  4. Reserved seats that are still empty go to the best of the rest, unless they are Exclusive.
//
// A reserve is named by its index in its program's list, and the open seats by [None].
type Reserves struct {
	// ByProgram lists up to 32 reserves for each program, in the order that they keep within a step.
	ByProgram [][]Reserve
	// Members has, for each pair, bit i set if the applicant is in the category of the program's reserve i.
	Members []uint32
	// Held gives the reserve of each applicant's seat in [Options.Held]. If nil, all those seats are open.
	// A holder may slide from it to seats of an earlier step, by their ordinary rank.
	Held []int32
}

// A Reserve is seats of one program that are set aside for one category. Its fields are:
//
//	Seats     int32 // part of the program's capacity
//	Exclusive bool
//	OnTop     bool
type Reserve = market.Reserve
