package algo

import "example.com/matchday/algo/internal/policy"

// A Policy computes the programs' ranks from priority groups and measures, and matches the programs in turns.
//
// At each program, an applicant is in the first group whose conditions they meet. An applicant in no group cannot be
// placed there, unless they hold the seat. Within a group, applicants are compared by the group's measures, such as
// distance, one after another. Applicants who are equal on all of them are tied.
//
// A turn is a set of programs that are matched together. Turns are solved one at a time, lowest first, so a sibling's
// place in one turn can decide an applicant's group in a later one. Stability, the guarantee and the bounds of the
// [Result] apply to each turn, given the results of the earlier turns.
type Policy struct {
	// Groups lists each program's groups, best first. A program without groups ranks by [Pair].ProgramRank.
	Groups [][]Group
	// Applications are the choices that the groups rank. They may include choices that are no longer pairs.
	Applications []Application
	// Values is by measure and then by application. Lower is better, and [None] comes last.
	Values [][]int32
	// OfPair gives each pair's application. A pair with [None] is in no group.
	OfPair []int32

	// Turns and Institutions are by program: the number of its turn, and of the institution that it belongs to. All of
	// an applicant's pairs must be in one turn.
	Turns, Institutions []int32
	// Members gives each applicant's family. It may be nil.
	Members []Member
}

// A Group is a priority group. Its fields are:
//
//	Categories   uint64  // an application must have all of these bits
//	NeedsSibling bool
//	OrderBy      []int32 // indexes into Policy.Values
//
// An applicant has a sibling at a program if another member of their family has a seat at the same institution. That
// seat is either a place from an earlier turn, or a held seat in the same or a later turn.
type Group = policy.Group

// An Application is an applicant's choice of a program. Its fields are:
//
//	Applicant  int32
//	Program    int32
//	Categories uint64 // each program may give the bits its own meaning
type Application = policy.Application

// A Member says which family an applicant is in. Its fields are:
//
//	Family   int32 // None for an applicant in no family
//	Person   int32 // equal for two applicants who represent the same person, and so are not siblings
//	Together bool  // true for a family's twins, who must have consecutive indexes in the round
type Member = policy.Member

// A Priority is the group and rank that a program gives an application. It is the zero value for an application that is
// in no group. Its fields are:
//
//	Group int32 // index into the program's groups
//	Rank  int32 // from 1 and without gaps, among all applications to the program, or to all programs under its cap
type Priority = policy.Priority
