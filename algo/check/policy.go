package check

import (
	"cmp"
	"fmt"
	"math"

	"example.com/matchday/algo"
)

// inNoGroup is the rank of a pair whose applicant is in none of the program's priority groups.
const inNoGroup = math.MaxInt32

// rank returns the rank that a pair's program gives its applicant. It relies on the priorities in the result, so
// policyIsFollowed must have checked them first.
func (c *checker) rank(pair int32) int32 {
	if c.policy == nil || len(c.policy.Groups[c.Pairs[pair].Program]) == 0 {
		return c.Pairs[pair].ProgramRank
	}
	if application := c.policy.OfPair[pair]; application != algo.None && c.priorities[application].Rank > 0 {
		return c.priorities[application].Rank
	}
	return inNoGroup
}

func (c *checker) policyIsFollowed() error {
	if c.policy == nil {
		return nil
	}
	if len(c.priorities) != len(c.policy.Applications) {
		return fmt.Errorf("%w: the result ranks %d of %d applications",
			ErrWrongPriority, len(c.priorities), len(c.policy.Applications))
	}
	if err := cmp.Or(c.twinsAreAdjacent(), c.groupsAreRight()); err != nil {
		return err
	}
	return c.ranksAreRight()
}

func (c *checker) twinsAreAdjacent() error {
	latest := map[int32]int{} // by family: the last twin seen
	for applicant, member := range c.policy.Members {
		if !member.Together || member.Family == algo.None {
			continue
		}
		if twin, isKnown := latest[member.Family]; isKnown && twin != applicant-1 {
			return fmt.Errorf("%w: applicants %d and %d are not side by side", ErrTwinsApart, twin, applicant)
		}
		latest[member.Family] = applicant
	}
	return nil
}

// A familySeat is a seat of one member of a family.
type familySeat struct {
	person, program int32
	isPlace         bool // true for their place in the result, and false for a seat that they held before the run
}

func (c *checker) seatsByFamily() map[int32][]familySeat {
	seats := map[int32][]familySeat{}
	for applicant, member := range c.policy.Members {
		for index, pair := range []int32{c.matching[applicant], at(c.held, int32(applicant))} {
			if member.Family != algo.None && pair != algo.None {
				seat := familySeat{member.Person, c.Pairs[pair].Program, index == 0}
				seats[member.Family] = append(seats[member.Family], seat)
			}
		}
	}
	return seats
}

func (c *checker) hasSibling(application algo.Application, seats map[int32][]familySeat) bool {
	if len(seats) == 0 {
		return false
	}
	own, turns, institutions := c.policy.Members[application.Applicant], c.policy.Turns, c.policy.Institutions
	for _, seat := range seats[own.Family] {
		isEarlier := turns[seat.program] < turns[application.Program]
		if seat.person != own.Person && seat.isPlace == isEarlier &&
			institutions[seat.program] == institutions[application.Program] {
			return true
		}
	}
	return false
}

func (c *checker) groupsAreRight() error {
	seats := c.seatsByFamily()
	for index, application := range c.policy.Applications {
		right, given := algo.None, c.priorities[index].Group
		for number, group := range c.policy.Groups[application.Program] {
			if group.Categories&^application.Categories == 0 &&
				(!group.NeedsSibling || c.hasSibling(application, seats)) {
				right = int32(number)
				break
			}
		}
		if c.priorities[index].Rank == 0 {
			given = algo.None
		}
		if given != right || (c.priorities[index].Rank > 0) != (right != algo.None) {
			return fmt.Errorf("%w: applicant %d belongs in group %d of program %d, not %d",
				ErrWrongPriority, application.Applicant, right, application.Program, given)
		}
	}
	return nil
}

// ranksAreRight checks the ranks without sorting. They are right if no rank is skipped, all applications that share a
// rank compare as equal, and each rank compares strictly before the next.
func (c *checker) ranksAreRight() error {
	rankings := len(c.Capacity)
	if c.caps != nil {
		rankings += len(c.caps.Seats)
	}
	firstAt := make([][]int32, rankings) // by ranking and rank: the first application with that rank, or None
	for index, application := range c.policy.Applications {
		if ranking := c.rankingOf(application.Program); c.priorities[index].Rank > 0 {
			firstAt[ranking] = append(firstAt[ranking], algo.None)
		}
	}
	for index, application := range c.policy.Applications {
		rank, list := int(c.priorities[index].Rank), firstAt[c.rankingOf(application.Program)]
		switch {
		case rank == 0:
		case rank > len(list) || list[rank-1] != algo.None && c.compare(list[rank-1], int32(index)) != 0:
			return c.wrongRank(int32(index))
		case list[rank-1] == algo.None:
			list[rank-1] = int32(index)
		}
	}
	for _, list := range firstAt {
		for next := 1; next < len(list); next++ {
			if list[next] != algo.None && (list[next-1] == algo.None || c.compare(list[next-1], list[next]) >= 0) {
				return c.wrongRank(list[next])
			}
		}
	}
	return nil
}

// rankingOf returns the index of the ranking that a program uses. The programs under a cap share one ranking, and the
// caps' rankings are numbered after those of the programs.
func (c *checker) rankingOf(program int32) int {
	if c.caps != nil && c.caps.Of[program] != algo.None {
		return len(c.Capacity) + int(c.caps.Of[program])
	}
	return int(program)
}

func (c *checker) wrongRank(index int32) error {
	application := c.policy.Applications[index]
	return fmt.Errorf("%w: applicant %d does not belong at rank %d of program %d",
		ErrWrongPriority, application.Applicant, c.priorities[index].Rank, application.Program)
}

// compare orders two applications in one ranking. Their groups must have been checked already.
func (c *checker) compare(a, b int32) int {
	group := c.priorities[a].Group
	if other := c.priorities[b].Group; other != group {
		return cmp.Compare(group, other)
	}
	for _, measure := range c.policy.Groups[c.policy.Applications[a].Program][group].OrderBy {
		switch values := c.policy.Values[measure]; {
		case values[a] == values[b]:
		case values[a] == algo.None || values[b] != algo.None && values[a] > values[b]:
			return 1
		default:
			return -1
		}
	}
	return 0
}
