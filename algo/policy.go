package algo

import "example.com/matchday/algo/internal/policy"

// A Policy has programs rank by priority groups and measures, and gives the programs out in turns.
//
// An applicant is in the first of a program's groups whose conditions they meet. Someone in no group cannot be placed
// there, unless they hold the seat. Within a group its measures decide in order, and what is still equal is a tie.
//
// Turns are solved one at a time, lowest first, so a sibling's place in one can decide a group in the next. Stability
// and the figures of the [Result] hold for each turn, given the results of the earlier ones.
type Policy struct {
	// Groups lists each program's groups, best first. A program without any ranks by [Pair].ProgramRank.
	Groups [][]Group
	// Applications are what the groups rank. They may include choices that are no longer pairs.
	Applications []Application
	// Values has a list for each measure, by application. Lower is better, and [None] comes last.
	Values [][]int32
	// OfPair gives each pair's application. A pair with [None] is in no group.
	OfPair []int32

	// Turns and Institutions number those of each program. All of an applicant's pairs must be in one turn.
	Turns, Institutions []int32
	// Members gives each applicant's family. It may be nil.
	Members []Member
}

// A Group is a priority group. Its fields are:
//
//	Categories   uint64  // the bits that an application must have, all of them
//	NeedsSibling bool
//	OrderBy      []int32 // indexes into Policy.Values
//
// An applicant has a sibling at a program if another of their family has a seat at its institution: a place in an
// earlier turn, or a held seat in the same or a later one.
type Group = policy.Group

// An Application is an applicant's choice of a program. Its fields are:
//
//	Applicant  int32
//	Program    int32
//	Categories uint64 // each program may give the bits its own meaning
type Application = policy.Application

// A Member is an applicant in a family. Its fields are:
//
//	Family   int32 // None for an applicant on their own
//	Person   int32 // two applicants who stand for one person share it, and are not each other's siblings
//	Together bool  // a family's twins, whom the round must number side by side
type Member = policy.Member

// A Priority is where a program's groups put an application. It is zero for one that is in no group. Its fields are:
//
//	Group int32 // index into the program's groups
//	Rank  int32 // from 1 and without gaps, among all the applications to the program, or to those under its cap
type Priority = policy.Priority
