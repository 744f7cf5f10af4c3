// Package layout turns an office's files into rows of the input tables. It works
// out from each header what the columns mean, and where it cannot tell, it says
// so rather than guess. docs/files.md describes the layouts.
package layout

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// A Table is one of the input tables, or Applications, which holds both preference tables.
type Table string

// The tables. Each is also the name of its file, or of its sheet.
const (
	Programs             Table = "programs"
	Applicants           Table = "applicants"
	ApplicantPreferences Table = "applicant_preferences"
	ProgramPreferences   Table = "program_preferences"
	Applications         Table = "applications"
	GuaranteedSeats      Table = "guaranteed_seats"
)

// Tables lists them in the order in which they are read.
var Tables = []Table{Programs, Applicants, ApplicantPreferences, ProgramPreferences, Applications, GuaranteedSeats}

// Options say where the round is, and settle what its files leave open.
type Options struct {
	// Path is a folder, a workbook or a file in the Glasgow format. It may be empty if Files has enough.
	Path string
	// Files take the place of what Path has for those tables.
	Files map[Table]string
	// Columns give the header of a column whose meaning cannot be told from it.
	Columns map[Role]string
	// Encoding names the code page of text files that are not Unicode.
	Encoding string
	// Decimal is "point", "comma", or empty to tell from each file.
	Decimal string
	// MatrixOfRanks reads lower as better in a matrix.
	MatrixOfRanks bool
	// AllTied has each program that ranks nobody rank all who apply alike.
	AllTied bool
	// MaxRows is the limit on each table.
	MaxRows int
	// Progress, if set, is called now and then with the rows read from a file.
	Progress func(place string, rows int)
}

// Check refuses options that no file could satisfy.
func (o Options) Check() error {
	for role := range o.Columns {
		if _, known := synonyms[role]; !known {
			return fmt.Errorf("--column names the role %q; use applicant, program, capacity, lottery_number, applicant_rank, applicant_score, program_rank or program_score", role)
		}
	}
	if !slices.Contains([]string{"", "point", "comma"}, o.Decimal) {
		return fmt.Errorf("--decimal is %q; use point or comma", o.Decimal)
	}
	if o.Path == "" && len(o.Files) == 0 {
		return errors.New("give a PATH, or name the files with --programs, --applicant-preferences and --program-preferences")
	}
	return sheet.CheckEncoding(o.Encoding)
}

// A Sink takes a row of an input table: its columns after round, with "" for NULL.
// Rows come table by table, and stop at the first problem.
type Sink func(table Table, fields ...string)

// A reader holds what has been learnt of the round so far.
type reader struct {
	Options
	ctx      context.Context
	sink     Sink
	notes    []string
	problems Problems
	files    map[string]*sheet.File

	programs, applicants names
	choices, priorities  entries
	written              map[Table]int
}

// Read sends a round to the sink, and returns what it understood, in sentences.
// If the files are at fault, the error is a [*Problems].
func Read(ctx context.Context, options Options, sink Sink) (notes []string, err error) {
	r := &reader{Options: options, ctx: ctx, sink: sink, files: map[string]*sheet.File{}, written: map[Table]int{}}
	defer func() {
		for _, file := range r.files {
			file.Close()
		}
	}()
	if sheets, glasgow := r.locate(); glasgow != nil {
		r.readGlasgow(glasgow)
	} else if r.problems.Count == 0 {
		r.readSheets(sheets)
	}
	if r.AllTied {
		r.tieAll()
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case r.problems.Count > 0:
		return nil, &r.problems
	}
	return r.notes, nil
}

func (r *reader) readSheets(sheets map[Table]sheet.Sheet) {
	// Without the programs, every entry would be a problem too.
	if !r.readPrograms(sheets[Programs]) {
		return
	}
	r.programs.indexPadding()
	if applicants, given := sheets[Applicants]; given {
		r.readApplicants(applicants)
	}
	if guarantees, given := sheets[GuaranteedSeats]; given {
		defer r.readGuarantees(guarantees) // last, so that its names are held to those of the choices
	}
	choices, given := sheets[ApplicantPreferences]
	if !given {
		choices = sheets[Applications]
	}
	priorities, ranksApart := sheets[ProgramPreferences]
	if ranksApart && priorities.Place != choices.Place {
		r.readPreferences(choices, applicantSide, false)
		r.readPreferences(priorities, programSide, false)
		return
	}
	switch read, hasBothSides := r.readPreferences(choices, applicantSide, true); {
	case hasBothSides:
		r.readPreferences(choices, programSide, true)
	case read && !r.AllTied:
		r.problems.addf("%s: no column holds the programs' ranks, and there is no program_preferences file; "+
			"add one, name the column with --column program_rank=HEADER, or pass --all-tied if programs rank nobody", choices.Place)
	}
}

func (r *reader) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

func (r *reader) write(table Table, fields ...string) {
	if r.written[table]++; r.written[table] == r.MaxRows+1 {
		r.problems.addf("%s would have more rows than the limit of %d entries; split the round", table, r.MaxRows)
		r.problems.Stopped = true
	}
	if r.problems.Count == 0 {
		r.sink(table, fields...)
	}
}

// goOn is called for each row, and says whether to read it.
func (r *reader) goOn(place string, rows int) bool {
	if rows%4096 == 0 && r.Progress != nil {
		r.Progress(place, rows)
	}
	return !r.problems.Stopped && r.ctx.Err() == nil
}
