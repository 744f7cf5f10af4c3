package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/algo"
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/report"
)

func methodNames() (names []string) {
	for _, method := range algo.Methods() {
		names = append(names, string(method))
	}
	return names
}

type solveFlags struct {
	files               fileFlags
	out                 exportPath
	round, method, seed string
	proposals           int32
	effort              int64
	trace               bool
	runID               int64 // once submitted
}

func newSolveCommand(database *database) *cobra.Command {
	var solve solveFlags
	command := &cobra.Command{
		Use:   "solve PATH",
		Short: "Load a round from files, match it and print a summary",
		Long: `Loads a round, submits it, works the queue until the run has ended, and prints a summary.
Solving a round again replaces its input, unless that would lose rows that no run has frozen.

` + pathHelp,
		Example: `  matchday solve examples/riverside
  matchday solve round.xlsx --round autumn --method largest --out places.xlsx
  matchday solve examples/riverside --method lottery --seed "drawn on 1 March" --out -`,
		Args: takes("[PATH]"),
		RunE: action(func(command *cobra.Command, args []string) error { return solve.run(command, database, args) }),
	}
	flags, methods := command.Flags(), methodNames()
	flags.StringVar(&solve.round, "round", "", "the round's `NAME` (default: the name of PATH)")
	flags.StringVar(&solve.method, "method", methods[0], strings.Join(methods, ", "))
	flags.StringVar(&solve.seed, "seed", "",
		"the text that draws the lottery (default: the round's own, which is random at first)")
	flags.Int32Var(&solve.proposals, "proposals", 0,
		"proposals that each applicant makes in stage 1 (default: from the round's ties and size)")
	flags.Int64Var(&solve.effort, "effort", 0,
		"steps that the search of largest or best_choices may take (default: from the round's size)")
	flags.BoolVar(&solve.trace, "trace", false, "store every event of stage 1")
	completeWith(command, "method", methods...)
	solve.out.addFlag(command)
	solve.files.add(command)
	return command
}

func (s *solveFlags) run(command *cobra.Command, database *database, args []string) error {
	if methods := methodNames(); !slices.Contains(methods, s.method) {
		return exitError{fmt.Errorf("--method is %q; use %s", s.method, strings.Join(methods, ", ")), exitUsage}
	}
	if err := s.out.check(); err != nil {
		return err
	}
	if err := s.files.open(command.Context(), args); err != nil {
		return err
	}
	defer s.files.opened.Close()
	db, err := database.open(command, migrateIfBehind)
	if err != nil {
		return err
	}
	defer db.Close()

	if !command.Flags().Changed("method") {
		s.method = "" // so that submit can warn where the round is in season
	}
	round := cmp.Or(s.round, s.defaultRound())
	if _, err := s.files.load(command, db, round, load.IfNothingIsLost, s.loadAndSubmit); err != nil {
		return err
	}
	// Finding a large round's warnings takes longer than matching it, so the two go on at once.
	err = workUntilEnded(command, db, s.runID, func() error {
		warnings, err := load.Check(command.Context(), db, round)
		if err == nil {
			printWarnings(command, warnings)
		}
		return err
	})
	if err != nil {
		return err
	}
	if err := printSummary(command, database, db, s.runID); err != nil || s.out == "" {
		return err
	}
	return s.out.write(command, db, s.runID)
}

// loadAndSubmit is a [loader] that also submits the round, so that the run sees exactly these files.
func (s *solveFlags) loadAndSubmit(
	ctx context.Context, tx pgx.Tx, round string, from load.Source, overwrite load.Overwrite,
) (*load.Receipt, error) {
	receipt, err := load.Unchecked(ctx, tx, round, from, overwrite)
	if err != nil {
		return nil, err
	}
	err = pgx.BeginFunc(ctx, tx, func(savepoint pgx.Tx) error {
		return savepoint.QueryRow(ctx,
			`SELECT matchday.submit($1, nullif($2, ''), nullif($3, ''), nullif($4, 0), nullif($5::bigint, 0), $6)`,
			round, s.method, s.seed, s.proposals, s.effort, s.trace).Scan(&s.runID)
	})
	if err != nil {
		// submit names only the first few errors, and the round will not be there to ask about the rest.
		_, refusal := load.Check(ctx, tx, round)
		if errors.As(refusal, &load.Refusal{}) {
			return nil, refusal
		}
	}
	return receipt, err
}

func printSummary(command *cobra.Command, database *database, db *connection, runID int64) error {
	ctx := command.Context()
	summary, err := report.Summarize(ctx, db.Pool, runID)
	if err != nil {
		return err
	}
	command.PrintErrf("\n%s\n", summary.Text())
	if !summary.CountsChoices && summary.Holders == 0 {
		lacksPriorities, err := report.LacksPriorities(ctx, db.Pool, runID)
		if err != nil {
			return err
		} else if lacksPriorities {
			command.PrintErrln("No program ranks anyone above another. For such a round, --method best_choices " +
				"places the most and then gives the best choices.")
		}
	}
	command.PrintErrf("To query the run, open `%s`:\n  SELECT * FROM matchday.assignments WHERE run_id = %d;\n"+
		"  SELECT * FROM matchday.explain(%[2]d, 'an applicant');\n", database.commandLine("psql"), runID)
	return nil
}

// defaultRound is the name of PATH without a file's extension, or else of the folder of the programs' file.
func (s *solveFlags) defaultRound() string {
	options := s.files.options
	path, _ := filepath.Abs(cmp.Or(options.Path, filepath.Dir(cmp.Or(options.Files[plan.Programs], options.Plan))))
	name := filepath.Base(path)
	if extension := filepath.Ext(name); slices.Contains([]string{".xlsx", ".txt"}, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}
