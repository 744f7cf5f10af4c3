// Package policy computes the programs' ranks from priority groups and measures, and divides a round into its turns.
//
// An application is an applicant's choice of a program. A priority group is a set of conditions, and a program ranks an
// application by the first of its groups that the application meets. Within a group it ranks by measures, such as
// distance. A turn is a set of programs that are matched together, after all lower turns.
//
// Each turn becomes an ordinary round with ranks, so no method needs to know about groups or turns.
package policy

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Policy is the priority groups, turns and families of a round. Package algo documents it and the types below.
type Policy struct {
	Groups              [][]Group // by program
	Applications        []Application
	Values              [][]int32 // by measure and application
	OfPair              []int32   // by pair: its application, or none
	Turns, Institutions []int32   // by program
	Members             []Member  // by applicant
}

// A Group is a priority group.
type Group struct {
	Categories   uint64
	NeedsSibling bool
	OrderBy      []int32
}

// An Application is an applicant's choice of a program.
type Application struct {
	Applicant, Program int32
	Categories         uint64
}

// A Member is an applicant in a family.
type Member struct {
	Family, Person int32
	Together       bool
}

// A Priority is the group and rank that a program gives an application.
type Priority struct{ Group, Rank int32 }

// TurnsInOrder lists each turn once. A round without programs still has one.
func (p *Policy) TurnsInOrder() []int32 {
	if len(p.Turns) == 0 {
		return []int32{0}
	}
	return slices.Compact(slices.Sorted(slices.Values(p.Turns)))
}

// LinksTurns reports whether the result of one turn can change the ranks of another.
func (p *Policy) LinksTurns() bool {
	return len(p.TurnsInOrder()) > 1 && p.Members != nil && slices.ContainsFunc(p.Groups, asksForSiblings)
}

// CanLiftSibling reports, by applicant, whether their place can change the rank of a sibling in a later turn.
func (p *Policy) CanLiftSibling(round *market.Round) []bool {
	lifts := make([]bool, round.Applicants())
	if !p.LinksTurns() {
		return lifts
	}
	// By family and institution: the last turn in which a member applies to one of the institution's programs that has
	// a group for siblings.
	lastTurn := map[[2]int32]int32{}
	at := func(applicant, program int32) [2]int32 {
		return [2]int32{p.Members[applicant].Family, p.Institutions[program]}
	}
	for _, a := range p.Applications {
		if key := at(a.Applicant, a.Program); key[0] != none && asksForSiblings(p.Groups[a.Program]) {
			if turn, isKnown := lastTurn[key]; !isKnown || p.Turns[a.Program] > turn {
				lastTurn[key] = p.Turns[a.Program]
			}
		}
	}
	for _, pair := range round.Pairs {
		if turn, isKnown := lastTurn[at(pair.Applicant, pair.Program)]; isKnown && turn > p.Turns[pair.Program] {
			lifts[pair.Applicant] = true
		}
	}
	return lifts
}

func asksForSiblings(groups []Group) bool {
	return slices.ContainsFunc(groups, func(group Group) bool { return group.NeedsSibling })
}
