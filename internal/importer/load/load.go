// Package load puts an office's files into the input tables.
package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// An Overwrite says when a round that already has input may get new input.
type Overwrite int

// The values of [Overwrite].
const (
	Never Overwrite = iota
	// IfNothingIsLost needs the old input to be frozen in the round's last run, or the same as the new.
	IfNothingIsLost
	// IfUnchanged needs the old input to be as [Compare] saw it.
	IfUnchanged
	Always
)

// A Refusal says that the files or the round are at fault, not the database.
type Refusal struct{ error }

// A Receipt says what was loaded.
type Receipt struct {
	read.Summary
	// Understood says in sentences how the files were read, and what became of the round's earlier rows.
	Understood []string
	Replaced   bool
	Warnings   []Findings
}

// A Source is the files to load.
type Source struct {
	*importer.Round
	// Progress, if set, is called now and then with the rows read from a file.
	Progress func(place string, rows int)
	// Seen is the checksum that [Compare] returned. Only [IfUnchanged] uses it.
	Seen Checksum
}

// ErrChanged says that the round is no longer as it was when it was compared with the files.
var ErrChanged = errors.New("the round has been edited since it was compared with the files")

// Round loads a round in tx, and checks it. An existing round keeps its seed, runs and schedule. After an error, roll
// back.
func Round(ctx context.Context, tx pgx.Tx, round string, from Source, overwrite Overwrite) (*Receipt, error) {
	receipt, err := Unchecked(ctx, tx, round, from, overwrite)
	if err != nil {
		return nil, err
	}
	receipt.Warnings, err = Check(ctx, tx, round)
	return receipt, err
}

// Unchecked is [Round] without [Check], for a caller who submits the round in tx: submit refuses the same errors.
func Unchecked(ctx context.Context, tx pgx.Tx, round string, from Source, overwrite Overwrite) (*Receipt, error) {
	tables, err := readInputTables(ctx, tx)
	if err != nil {
		return nil, err
	}
	before, err := lockRound(ctx, tx, tables, round)
	if err != nil {
		return nil, err
	}
	if overwrite == IfUnchanged && before != from.Seen {
		return nil, ErrChanged
	}
	receipt := &Receipt{Replaced: before != noInput}
	hasInput := Refusal{fmt.Errorf(
		"round %q already has input; pass --replace to put these files in its place, or choose another name", round)}
	if receipt.Replaced {
		if overwrite == Never {
			return nil, hasInput
		}
		if err := receipt.clearInput(ctx, tx, tables, round, from.Round); err != nil {
			return nil, err
		}
	}
	if err := receipt.copyFiles(ctx, tx, tables, round, from); err != nil {
		return nil, err
	}
	if receipt.Replaced && overwrite == IfNothingIsLost {
		if kept, err := isKept(ctx, tx, tables, round, before); err != nil {
			return nil, err
		} else if !kept {
			return nil, hasInput
		}
	}
	return receipt, receipt.warnOfGroups(ctx, tx, round, from.Round)
}

// warnOfGroups warns if the files rely on priority groups that the round lacks, or override those that it has.
func (r *Receipt) warnOfGroups(ctx context.Context, tx pgx.Tx, round string, from *importer.Round) error {
	var hasGroups, hasGroupsForAll bool
	err := tx.QueryRow(ctx,
		`SELECT count(*) > 0, count(*) > count(program) FROM matchday.priority_groups WHERE round = $1`,
		round).Scan(&hasGroups, &hasGroupsForAll)
	switch {
	case err != nil:
		return err
	case from.ReliesOnGroups() && !hasGroups:
		r.Understood = append(r.Understood,
			"warning: the round has no priority groups yet, so nobody can be placed until you add them")
	case hasGroupsForAll && r.Priorities > 0 && !from.Brings(plan.PriorityGroups):
		r.Understood = append(r.Understood, "warning: the files give the programs ranks, which take the place of the "+
			`round's priority groups; to keep to the groups, set unranked = "groups" in the plan and give no ranks`)
	}
	return nil
}

func (r *Receipt) clearInput(
	ctx context.Context, tx pgx.Tx, tables inputTables, round string, from *importer.Round,
) error {
	for _, input := range tables {
		table := input.Name
		statement, isSpared := "DELETE", input.staysUnlessBrought() && !from.Brings(table)
		if isSpared {
			statement = "SELECT"
		}
		rows, err := tx.Exec(ctx, statement+" FROM matchday."+string(table)+" WHERE round = $1", round)
		switch {
		case err != nil:
			return err
		case rows.RowsAffected() == 0 || input.Kind == "detail":
		case isSpared:
			r.Understood = append(r.Understood, fmt.Sprintf("the files have no %s, so the round keeps its %d; "+
				"to remove them, delete them from matchday.%s", table.Words(), rows.RowsAffected(), table))
		case table == read.Units:
			r.Understood = append(r.Understood,
				"the round's rows in matchday.rank_units are replaced by what the plan says")
		}
	}
	return nil
}

func (r *Receipt) copyFiles(ctx context.Context, tx pgx.Tx, tables inputTables, round string, from Source) (err error) {
	out := read.Output{Progress: from.Progress}
	err = tx.QueryRow(ctx, `
		SELECT min(value) FILTER (WHERE name = 'entries'), min(value) FILTER (WHERE name = 'list_length')
		FROM matchday.limits`).Scan(&out.Limits.Entries, &out.Limits.ListLength)
	if err != nil {
		return err
	}
	copier := startCopier(ctx, tx, tables, round)
	out.Sink = copier.add
	r.Summary, err = from.Read(ctx, out)
	r.Understood = slices.Concat(from.Notes(), r.Understood)
	// Prefer the reader's error to the server's: it names the cell, and lists the other faults too.
	return cmp.Or(err, copier.finish())
}
