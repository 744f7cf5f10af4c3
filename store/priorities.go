package store

import (
	"github.com/jackc/pgx/v5/pgtype"

	"example.com/matchday/algo"
)

// If a program has priority groups, the solver computes its ranks, so they are read from the result and not the input.

// groupRank returns the rank that a program's groups gave a pair, from 1, or 0 if the applicant is in none of them.
func (in *Input) groupRank(result *algo.Result, pair int32) (rank int32, hasGroups bool) {
	if in.groups == nil || in.groups[in.Round.Pairs[pair].Program] == nil {
		return 0, false
	}
	if application := in.Options.Policy.OfPair[pair]; application != algo.None {
		rank = result.Priorities[application].Rank
	}
	return rank, true
}

func (in *Input) withProgramRank(r row, result *algo.Result, pair int32) row {
	switch rank, hasGroups := in.groupRank(result, pair); {
	case !hasGroups:
		return in.programRanks.addTo(r, in.sources[pair].programRank)
	case rank == 0:
		return r.null()
	default:
		return r.numeric(rank)
	}
}

// withPriorities adds the columns group_positions and group_ranks. applicant is an index in order of name.
func (in *Input) withPriorities(r row, result *algo.Result, applicant int) row {
	if in.groups == nil || in.firstApplication[applicant] == in.firstApplication[applicant+1] {
		return r.null().null()
	}
	first, end := in.firstApplication[applicant], in.firstApplication[applicant+1]
	applications, priorities := in.Options.Policy.Applications[first:end], result.Priorities[first:end]
	r = r.array(pgtype.Int4OID, len(priorities), func(r row, index int) row {
		if priorities[index].Rank == 0 {
			return r.integer(0)
		}
		return r.integer(in.groups[applications[index].Program].positions[priorities[index].Group])
	})
	return r.array(pgtype.Int4OID, len(priorities), func(r row, index int) row {
		return r.integer(priorities[index].Rank)
	})
}

// countPairs returns the number of pairs, without those that turned out to be in no group and are not held.
func (in *Input) countPairs(result *algo.Result) int {
	count := len(in.Round.Pairs)
	if in.groups == nil {
		return count
	}
	for index, pair := range in.Round.Pairs {
		isHeld := in.Options.Held != nil && in.Options.Held[pair.Applicant] == int32(index)
		if rank, hasGroups := in.groupRank(result, int32(index)); hasGroups && rank == 0 && !isHeld {
			count--
		}
	}
	return count
}
