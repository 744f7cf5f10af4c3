// Package policy ranks applications by priority groups and measures, and cuts a round into its turns.
// Each turn is then an ordinary round with ranks, so no method needs to know of either.
package policy

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Policy is an algo.Policy, which documents it and the types below.
type Policy struct {
	Groups              [][]Group // by program
	Applications        []Application
	Values              [][]int32 // by measure and application
	OfPair              []int32
	Turns, Institutions []int32  // by program
	Members             []Member // by applicant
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

// A Priority is where a program's groups put an application.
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
	return len(p.TurnsInOrder()) > 1 && p.Members != nil && slices.ContainsFunc(p.Groups, func(groups []Group) bool {
		return slices.ContainsFunc(groups, func(group Group) bool { return group.NeedsSibling })
	})
}
