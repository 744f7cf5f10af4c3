package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/detect"
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

const pathHelp = `PATH is a folder with programs, applicant_preferences and either program_preferences or
priority_groups (.csv, .tsv or .xlsx), a workbook with such sheets, or a text file in the Glasgow
format. Any other input table may be there too, under its own name. A plan says what the files
mean. What it leaves open is worked out from them, and where they could mean two things, you are
asked. import --dry-run prints the plan.`

// applications is a second name for applicant_preferences, for a file that has the programs' ranks too.
const applications plan.Name = "applications"

// fileFlags are those that import and solve share.
type fileFlags struct {
	options importer.Options
	paths   map[plan.Name]*string
	columns []string
	replace bool
	opened  *importer.Round
}

func (f *fileFlags) add(command *cobra.Command) {
	flags := command.Flags()
	f.paths = map[plan.Name]*string{}
	for _, table := range append(slices.Clone(plan.Names), applications) {
		name := strings.ReplaceAll(string(table), "_", "-")
		f.paths[table] = flags.String(name, "", fmt.Sprintf("the `FILE` of %s, in place of the one in PATH", table))
		cobra.CheckErr(command.MarkFlagFilename(name, "csv", "tsv", "txt", "xlsx"))
	}
	flags.StringVar(&f.options.Plan, "plan", "",
		"the TOML `FILE` that says what the files mean (default: plan.toml in PATH)")
	cobra.CheckErr(command.MarkFlagFilename("plan", "toml"))
	flags.BoolVar(&f.replace, "replace", false, "replace the round's input; its seed, runs and schedule stay")
	flags.BoolVar(&f.options.AllTied, "all-tied", false, "at a program that ranks nobody, all who apply are tied")
	flags.BoolVar(&f.options.MatrixOfRanks, "matrix-of-ranks", false, "in a matrix, 1 is best")
	flags.StringArrayVar(&f.columns, "column", nil,
		"`ROLE=HEADER` names a column, such as applicant=\"Pupil ref\"; repeat it as needed")
	flags.StringVar(&f.options.Encoding, "encoding", "",
		"the code page of files that are not Unicode, such as windows-1252")
	flags.StringVar(&f.options.Decimal, "decimal", "", "point or comma, where 1,234 could mean either")
	completeWith(command, "decimal", "point", "comma")
	completeWith(command, "encoding", "windows-1250", "windows-1251", "windows-1252", "macintosh", "shift_jis",
		"gbk", "euc-kr")
}

// resolve completes the options, given PATH or nothing.
func (f *fileFlags) resolve(path []string) error {
	f.options.Path = strings.Join(path, "")
	f.options.Files, f.options.Columns = map[plan.Name]string{}, map[detect.Role]string{}
	for _, table := range plan.Names {
		if path := *f.paths[table]; path != "" {
			f.options.Files[table] = path
		}
	}
	if path := *f.paths[applications]; path != "" {
		if other := f.options.Files[plan.ApplicantPreferences]; other != "" {
			return exitError{
				fmt.Errorf("both %s and %s have the applicants' choices; keep one", other, path), exitRefused,
			}
		}
		f.options.Files[plan.ApplicantPreferences] = path
	}
	for _, column := range f.columns {
		role, header, _ := strings.Cut(column, "=")
		if header == "" {
			return exitError{
				fmt.Errorf("--column is %q; write it as ROLE=HEADER, such as applicant=Pupil", column), exitUsage,
			}
		}
		f.options.Columns[detect.Role(role)] = header
	}
	if err := f.options.Check(); err != nil {
		return exitError{err, exitUsage}
	}
	return nil
}

// open works out how to read the files, which needs no database.
func (f *fileFlags) open(ctx context.Context, path []string) (err error) {
	if err := f.resolve(path); err != nil {
		return err
	}
	if f.opened, err = importer.Open(ctx, f.options); err != nil {
		return fmt.Errorf("nothing was loaded: %w", err)
	}
	return nil
}

func showProgress(status *statusLine) func(place string, rows int) {
	return func(place string, rows int) {
		status.show(fmt.Sprintf("Reading %s: %s rows", place, humanize.Comma(int64(rows))))
	}
}

// A loader is [load.Round], or a function like it that does more in the same transaction.
type loader func(context.Context, pgx.Tx, string, load.Source, load.Overwrite) (*load.Receipt, error)

// load reads the files into a round, commits, and prints how it read them.
func (f *fileFlags) load(
	command *cobra.Command, db *connection, round string, overwrite load.Overwrite, loadRound loader,
) (receipt *load.Receipt, err error) {
	if f.replace {
		overwrite = load.Always
	}
	ctx, status := command.Context(), newStatusLine(command)
	from := load.Source{Round: f.opened, Progress: showProgress(status)}
	err = pgx.BeginTxFunc(ctx, db, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) (err error) {
		if receipt, err = loadRound(ctx, tx, round, from, overwrite); err != nil {
			return fmt.Errorf("nothing was loaded: %w", err)
		}
		return nil
	})
	status.clear()
	if err != nil {
		return nil, err
	}
	opening := fmt.Sprintf("Loaded round %q", round)
	if receipt.Replaced {
		opening = fmt.Sprintf("Replaced the input of round %q", round)
	}
	command.PrintErr(printable(describeReading(opening, receipt.Summary, receipt.Understood)))
	return receipt, nil
}

func describeReading(opening string, summary read.Summary, notes []string) string {
	lines := []string{opening + ": " + summary.Counts() + "."}
	for _, note := range notes {
		lines = append(lines, "  "+note)
	}
	return strings.Join(append(lines, summary.Examples...), "\n") + "\n"
}

func printWarnings(command *cobra.Command, warnings []load.Findings) {
	if len(warnings) == 0 {
		command.PrintErrln("check_round found nothing.")
		return
	}
	command.PrintErrln("check_round found no errors, but:")
	for _, findings := range warnings {
		command.PrintErrln(printable(findings.String()))
	}
}
