// Package store moves runs between Postgres and the solver. [Load] reads a run's frozen input and turns its names into
// dense indexes. [Input.Save] turns the result back into names and writes it.
//
// Applicants have two numberings here. The stored lists are in order of name, while the solver's round is in lottery
// order and may include stand-ins (see retained.go). Programs are in order of name in both.
package store

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/algo"
)

// An Input is a run's frozen round and its options, ready for [algo.Solve]. Holds, reserves, the policy, shared caps
// and minimum intakes are in the options. Choices that were given up, or whose program is closed, are left out.
type Input struct {
	Round   *algo.Round
	Options algo.Options

	runID      int64
	applicants []string   // in order of name
	programs   []string   // in order of name, which is their order in Round
	position   []int32    // by applicant in order of name: their index in Round
	sources    []source   // by pair
	categories [][]string // by program and reserve: its category; nil in a round without reserves
	standIns   *standIns  // nil unless seats are retained

	groups           []*groupList // by program: nil for one without groups; the slice is nil if no program has any
	firstApplication []int32      // by applicant in order of name, and one more: index into Policy.Applications

	applicantRanks, programRanks rankTable
}

// IsOneSided reports whether the round has choices, but no program ranks anyone who chose or holds it.
func (in *Input) IsOneSided() bool {
	return len(in.applicantRanks.values) > 0 && len(in.programRanks.values) == 0 &&
		!slices.ContainsFunc(in.groups, func(list *groupList) bool { return list != nil })
}

// A source says where a pair came from.
type source struct {
	// The position in the applicant's frozen list, from 1. A held program that is not in the list comes after it.
	choice int32
	// Only a held pair can be unranked.
	applicantRank, programRank rankID
}

// Load reads a run's frozen input.
func Load(ctx context.Context, pool *pgxpool.Pool, runID int64) (*Input, error) {
	input := &Input{runID: runID, Round: &algo.Round{}}
	frozen := frozenRound{Input: input}
	var applicants, programs, entries int
	err := pool.QueryRow(ctx, `
		SELECT input_id, coalesce(r.snapshot_id, 0), coalesce(r.rule_set_id, 0),
		       i.applicants, i.programs, i.entries, r.seed, r.method,
		       coalesce(r.proposals, 0), coalesce(r.effort, 0), CASE WHEN r.trace THEN s.traced_events ELSE 0 END
		FROM matchday_private.runs r JOIN matchday_private.inputs i USING (input_id), matchday_private.settings s
		WHERE r.run_id = $1`, runID).Scan(&frozen.id, &frozen.snapshotID, &frozen.ruleSetID,
		&applicants, &programs, &entries, &frozen.seed,
		&input.Options.Method, &input.Options.Proposals, &input.Options.Effort, &input.Options.Trace)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, fmt.Errorf("run %d has no frozen input", runID)
	}
	if err != nil {
		return nil, err
	}
	seed := sha256.Sum256([]byte(frozen.seed))
	input.Options.Seed = binary.BigEndian.Uint64(seed[:])

	frozen.allocate(applicants, programs, entries)
	err = pgx.BeginTxFunc(ctx, pool, inKeyOrder, func(tx pgx.Tx) error { return frozen.read(ctx, tx) })
	if err != nil {
		return nil, fmt.Errorf("reading the frozen input: %w", err)
	}
	frozen.layOut()
	return input, nil
}
