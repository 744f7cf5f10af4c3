// Package load puts an office's files into the input tables.
package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// An Overwrite says when a round that already has input may get new input.
type Overwrite int

// The choices.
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
	Understood []string
	Replaced   bool
	Warnings   []Findings
}

// Findings are the rows of check_round that have one problem.
type Findings struct {
	Severity, Problem string
	Count             int
	Examples          []string
}

// A Source is the files to load.
type Source struct {
	*importer.Round
	// Progress, if set, is called now and then with the rows read from a file.
	Progress func(place string, rows int)
	// Seen is for [IfUnchanged].
	Seen Checksum
}

// ErrChanged says that the round is no longer as it was when it was compared with the files.
var ErrChanged = errors.New("the round has been edited since it was compared with the files")

// Round loads a round in tx. An existing round keeps its seed, runs and schedule. After an error, roll back.
func Round(ctx context.Context, tx pgx.Tx, round string, from Source, overwrite Overwrite) (*Receipt, error) {
	tables, err := readInputTables(ctx, tx)
	if err != nil {
		return nil, err
	}
	before, err := hold(ctx, tx, tables, round)
	if err != nil {
		return nil, err
	}
	if overwrite == IfUnchanged && before != from.Seen {
		return nil, ErrChanged
	}
	receipt := &Receipt{Replaced: before != noInput}
	taken := Refusal{fmt.Errorf(
		"round %q already has input; pass --replace to put these files in its place, or choose another name", round)}
	if receipt.Replaced {
		if overwrite == Never {
			return nil, taken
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
			return nil, taken
		}
	}
	if err := receipt.checkGroups(ctx, tx, round, from.Round); err != nil {
		return nil, err
	}
	return receipt, receipt.check(ctx, tx, round)
}

// checkGroups sets the files against the priority groups that the round had before them.
func (r *Receipt) checkGroups(ctx context.Context, tx pgx.Tx, round string, from *importer.Round) error {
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
		statement, isSpared := "DELETE", input.mustNotLapse() && !from.Brings(table)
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
				"to remove them, delete them from matchday.%s",
				table.Words(), rows.RowsAffected(), table))
		case table == read.Units:
			r.Understood = append(r.Understood,
				"the round's rows in matchday.rank_units are replaced by what the plan says")
		}
	}
	return nil
}

func (r *Receipt) copyFiles(ctx context.Context, tx pgx.Tx, tables inputTables, round string, from Source) (err error) {
	out := read.Output{Progress: from.Progress}
	err = tx.QueryRow(ctx, `SELECT min(value) FILTER (WHERE name = 'entries'),
		min(value) FILTER (WHERE name = 'list_length')
		FROM matchday.limits`).Scan(&out.Limits.Entries, &out.Limits.ListLength)
	if err != nil {
		return err
	}
	copier := startCopier(ctx, tx, tables, round)
	out.Sink = copier.add
	r.Summary, err = from.Read(ctx, out)
	r.Understood = slices.Concat(from.Notes(), r.Understood)
	// The reader's account of a fault is better than the server's: it has the place, and the others.
	return cmp.Or(err, copier.finish())
}

func (r *Receipt) check(ctx context.Context, tx pgx.Tx, round string) error {
	rows, _ := tx.Query(ctx, `
		SELECT severity, problem, count(*), (array_agg(message ORDER BY ordinality))[:3]
		FROM matchday.check_round($1) WITH ORDINALITY GROUP BY 1, 2 ORDER BY 1, 2`, round)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Findings])
	if err != nil {
		return err
	}
	var refusals []string
	for _, findings := range found {
		if findings.Severity == "error" {
			refusals = append(refusals, findings.String())
		}
	}
	if len(refusals) > 0 {
		return Refusal{fmt.Errorf("round %q cannot be matched:\n%s", round, strings.Join(refusals, "\n"))}
	}
	r.Warnings = found
	return nil
}

func (f Findings) String() string {
	text := fmt.Sprintf("  %s %s (%d):\n    %s", f.Severity, f.Problem, f.Count, strings.Join(f.Examples, "\n    "))
	if f.Count > len(f.Examples) {
		text += fmt.Sprintf("\n    and %d more", f.Count-len(f.Examples))
	}
	return text
}
