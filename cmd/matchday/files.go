package main

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/cmd/matchday/internal/layout"
	"example.com/matchday/cmd/matchday/internal/load"
)

const pathHelp = `PATH is a folder with programs, applicant_preferences, program_preferences and perhaps
applicants and guaranteed_seats (.csv, .tsv or .xlsx), a workbook with sheets of those
names, or a text file in the Glasgow format. Preferences may have a row for each entry, a column for each
choice, or a column for each program. One table named applications may hold both sides.`

// fileFlags are those that import and solve share.
type fileFlags struct {
	options layout.Options
	paths   map[layout.Table]*string
	columns []string
	replace bool
}

func (f *fileFlags) add(command *cobra.Command) {
	flags := command.Flags()
	f.paths = map[layout.Table]*string{}
	for _, table := range layout.Tables {
		name := strings.ReplaceAll(string(table), "_", "-")
		f.paths[table] = flags.String(name, "", fmt.Sprintf("the `FILE` of %s, in place of the one in PATH", table))
		cobra.CheckErr(command.MarkFlagFilename(name, "csv", "tsv", "txt", "xlsx"))
	}
	flags.BoolVar(&f.replace, "replace", false, "replace the round's input; its seed, runs and schedule stay")
	flags.BoolVar(&f.options.AllTied, "all-tied", false, "at a program that ranks nobody, all who apply are tied")
	flags.BoolVar(&f.options.MatrixOfRanks, "matrix-of-ranks", false, "in a matrix, 1 is best; without this, higher is better")
	flags.StringArrayVar(&f.columns, "column", nil, "`ROLE=HEADER` names a column, such as applicant=\"Pupil ref\"; repeat it as needed")
	flags.StringVar(&f.options.Encoding, "encoding", "", "the code page of files that are not Unicode, such as windows-1252")
	flags.StringVar(&f.options.Decimal, "decimal", "", "point or comma, where 1,234 could mean either")
	completeWith(command, "decimal", "point", "comma")
	completeWith(command, "encoding", "windows-1250", "windows-1251", "windows-1252", "macintosh", "shift_jis", "gbk", "euc-kr")
}

// resolve completes the options, given PATH or nothing.
func (f *fileFlags) resolve(path []string) error {
	f.options.Path, f.options.Files, f.options.Columns = strings.Join(path, ""), map[layout.Table]string{}, map[layout.Role]string{}
	for table, path := range f.paths {
		if *path != "" {
			f.options.Files[table] = *path
		}
	}
	for _, column := range f.columns {
		role, header, _ := strings.Cut(column, "=")
		if header == "" {
			return exitError{fmt.Errorf("--column is %q; write it as ROLE=HEADER, such as applicant=Pupil", column), exitUsage}
		}
		f.options.Columns[layout.Role(role)] = header
	}
	if err := f.options.Check(); err != nil {
		return exitError{err, exitUsage}
	}
	return nil
}

// load reads the files into a round, and then runs what must commit with them.
func (f *fileFlags) load(command *cobra.Command, db *connection, round string, overwrite load.Overwrite, then func(pgx.Tx) error) error {
	if f.replace {
		overwrite = load.Always
	}
	status := newStatusLine(command)
	f.options.Progress = func(place string, rows int) {
		status.show(fmt.Sprintf("Reading %s: %s rows", place, humanize.Comma(int64(rows))))
	}
	var receipt *load.Receipt
	err := pgx.BeginTxFunc(command.Context(), db, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) (err error) {
		if receipt, err = load.Round(command.Context(), tx, round, f.options, overwrite); err != nil {
			return fmt.Errorf("nothing was loaded: %w", err)
		}
		return then(tx)
	})
	status.clear()
	if err == nil {
		command.PrintErr(printable(describe(round, receipt)))
	}
	return err
}

func describe(round string, receipt *load.Receipt) string {
	var text strings.Builder
	count := func(number int) string { return humanize.Comma(int64(number)) }
	verb := map[bool]string{false: "Loaded", true: "Replaced the input of"}[receipt.Replaced]
	fmt.Fprintf(&text, "%s round %q: %s applicants, %s programs, %s choices, %s priorities.\n",
		verb, round, count(receipt.Applicants), count(receipt.Programs), count(receipt.Choices), count(receipt.Priorities))
	for _, note := range receipt.Understood {
		fmt.Fprintf(&text, "  %s\n", note)
	}
	if len(receipt.Warnings) == 0 {
		return text.String() + "check_round found nothing.\n"
	}
	text.WriteString("check_round found no errors, but:\n")
	for _, warnings := range receipt.Warnings {
		fmt.Fprintln(&text, warnings)
	}
	return text.String()
}
