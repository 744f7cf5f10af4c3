// Package plan parses, edits and prints plans. A plan says what an office's files mean. It is a short TOML file, which
// docs/files.md describes.
//
//   - A table is one of the round's input tables, such as programs. It is read from a sheet, and several tables may
//     share one sheet.
//   - A section is the part of a plan that describes one table. The top level is the part before the sections.
//   - A setting is one key and its value. A setting that the plan states is final. One with the zero value is open,
//     which lets detection propose a value.
//   - A role is a setting whose value names columns, such as applicant or capacity.
//   - A layout is one of the five ways to arrange preferences on a sheet: see [Long] and the constants beside it.
//   - A question asks the user to choose between readings of the files. Each of its answers is one line of a plan.
//   - The user's own settings are those that come from the plan's file, a flag or an answer, and not from detection.
package plan

import (
	"slices"
	"strings"
)

// A Name is the name of an input table. By default it is also the name of the table's file or sheet.
type Name string

// The tables that a plan describes.
const (
	Programs             Name = "programs"
	ApplicantPreferences Name = "applicant_preferences"
	ProgramPreferences   Name = "program_preferences"
	Applicants           Name = "applicants"
	GuaranteedSeats      Name = "guaranteed_seats"
	Reserves             Name = "reserves"
	ApplicantCategories  Name = "applicant_categories"
	PriorityGroups       Name = "priority_groups"
	Measures             Name = "measures"
	ApplicantMeasures    Name = "applicant_measures"
	Families             Name = "families"
	Institutions         Name = "institutions"
	SharedCaps           Name = "shared_caps"
	SharedCapPrograms    Name = "shared_cap_programs"
	MinimumIntakes       Name = "minimum_intakes"
	SeasonRules          Name = "season_rules"
)

// Names lists the tables in the order of a plan.
var Names = []Name{
	Programs, ApplicantPreferences, ProgramPreferences, Applicants, GuaranteedSeats, Reserves, ApplicantCategories,
	PriorityGroups, Measures, ApplicantMeasures, Families, Institutions, SharedCaps, SharedCapPrograms, MinimumIntakes,
	SeasonRules,
}

// SeasonRuleNames are the columns of matchday.season_rules after round, in the table's order.
var SeasonRuleNames = []string{
	"time_zone", "deadline_time", "moves_need_consent", "latecomers_last", "decline_keeps_guarantee", "lists_close_at",
	"twins_exceed_capacity",
}

// Words returns the name with spaces for underscores, for use in a sentence.
func (n Name) Words() string { return strings.ReplaceAll(string(n), "_", " ") }

// A Plan describes one round's files.
type Plan struct {
	// Glasgow names a file in the Glasgow format, which contains the whole round. The plan then has no Tables.
	Glasgow string
	// Capacities is [Read] if the number after each program's id in the Glasgow file is its capacity, and [None] if
	// that number starts its list.
	Capacities Word
	// Encoding is the code page of text files that are not Unicode.
	Encoding string
	// Decimal is [Point] or [Comma].
	Decimal Word
	// Unranked says what a program does with an applicant who chose it and whom it does not rank: [Unacceptable],
	// [Tied] or [Last]. It is [ByGroups] if the round's priority groups are in the database, and not in the files.
	Unranked Word
	// Unlisted is [Unacceptable] or [Last], for the programs that an applicant does not list.
	Unlisted Word
	// NoChoice has further words that stand for a blank.
	NoChoice List
	// NobodyPlaced is [Allow] to load a round in which nobody can be placed.
	NobodyPlaced Word
	// SimilarNames is [Same] or [Different], for names that differ only in case or spacing.
	SimilarNames Word
	// Ignore lists the files, and sheets as "book.xlsx: Sheet", that are not part of the round.
	Ignore List
	Tables map[Name]*Table

	// ProgramsNamed lists the programs that the preferences name, if there is no table of programs. Detection sets it,
	// and it is not part of the plan's text.
	ProgramsNamed []string
	// Stored is the policy that the round already has in the database, or nil. It is not part of the plan's text.
	Stored *StoredPolicy
	// written has the user's own settings and comments, so that printing the plan loses none of them.
	written map[lineKey]writtenLine
}

// A StoredPolicy lists the categories and the measures that a round's priority groups use.
type StoredPolicy struct{ Categories, Measures []string }

// A Table describes where one input table is, and how it is written. Several may share a sheet.
type Table struct {
	File, Sheet string
	// Header has the numbers of the header's rows. It is empty, but not nil, if there is no header.
	Header []int
	Layout Word
	// Rows says what the rows of a [Matrix] are: [OfApplicants] or [OfPrograms].
	Rows Word

	// These name columns, by their title or as "column C". If a name of an applicant or a program has several columns,
	// their cells are joined with spaces.
	Applicant, Program, Alias, Capacity, LotteryNumber, Choices, List, Keep, Ignore List
	// Category may name several columns on an applicant's row. Each either lists categories, or has a category as its
	// title and yes or no in its cells. Seats, Exclusive, OnTop and Position are the other columns of a reserve, and
	// Position is also that of a priority group.
	Category, Seats, Exclusive, OnTop, Position List
	// Measures names columns on an applicant's row. Each has a measure as its title, and that measure's values.
	Measures List
	// These name the columns of the other rules, which may be in the rule's own table or on the row of a program or an
	// applicant.
	Group, OrderBy, MeasureName, UnitName, HigherIsBetter, Value, Family, Together List
	Institution, Turn, Cap, CapSeats, Minimum, Rule                                List
	// Highest lists the measures for which a higher value is better, unless a table of measures says which is.
	Highest List
	// Facts says whether a category or a value on a row of the long layout is true of the applicant at every program
	// ([OfApplicants]), or only at that row's program ([OfChoices]).
	Facts Word
	// Zero says whether a 0 in a matrix means [Unacceptable], or is [Read] as a number.
	Zero Word
	// Rank names the column of ranks or scores. Each further column breaks the ties of those before it.
	Rank List
	// Best is the direction, [Lowest] or [Highest], of each column of Rank or of a matrix. In a table without numbers
	// it is [First] if the order of the entries ranks them, or [Tied].
	Best List
	// Measure and Unit say what the programs' ranks are, such as a distance in metres.
	Measure, Unit   string
	DefaultCapacity *int

	// Resubmitted is [First] or [Last]: which row counts, of several for one applicant or program.
	Resubmitted Word
	// HiddenRows and Totals are [Read] or [Skip]. Dates is [Read] to accept a date as a name or a number.
	HiddenRows, Totals, Dates Word

	// Unverified lists the columns that detection added to Ignore after seeing only the start of the sheet. Reading
	// checks the rest of them. It is not part of the plan's text.
	Unverified List
}

// A List is a setting that is written as one string or as an array of strings. It is nil if the setting is open.
type List []string

// A Word is the value of a setting that allows only a few fixed values.
type Word string

// The layouts of preferences.
const (
	Long   Word = "long"   // a row for each entry
	Wide   Word = "wide"   // a column for each choice
	Listed Word = "list"   // a whole list in one cell
	Matrix Word = "matrix" // applicants down one side and programs along the other
	Common Word = "common" // one rank for each applicant, which every program uses
)

// The values of the other settings.
const (
	OfApplicants Word = "applicants"
	OfPrograms   Word = "programs"
	OfChoices    Word = "choices"
	ByGroups     Word = "groups"
	Allow        Word = "allow"
	None         Word = "none"
	Lowest       Word = "lowest"
	Highest      Word = "highest"
	First        Word = "first"
	Last         Word = "last"
	Tied         Word = "tied"
	Unacceptable Word = "unacceptable"
	Same         Word = "same"
	Different    Word = "different"
	Read         Word = "read"
	Skip         Word = "skip"
	Point        Word = "point"
	Comma        Word = "comma"
)

// Table returns a table's section, and adds an empty one if the plan has none.
func (p *Plan) Table(name Name) *Table {
	if p.Tables == nil {
		p.Tables = map[Name]*Table{}
	}
	if p.Tables[name] == nil {
		p.Tables[name] = &Table{}
	}
	return p.Tables[name]
}

// FirstOnSheet returns the first table, in the order of [Names], that is read from the same sheet as the given one.
// That table's settings about rows, such as hidden_rows, apply to every table on the sheet.
func (p *Plan) FirstOnSheet(name Name) Name {
	for _, other := range Names {
		if t, own := p.Tables[other], p.Tables[name]; t != nil && own != nil && t.File != "" && t.File == own.File &&
			t.Sheet == own.Sheet {
			return other
		}
	}
	return name
}

// Direction returns Best for the column of Rank with the given index, or "" if that is open.
func (t *Table) Direction(level int) Word {
	if level >= len(t.Best) {
		return ""
	}
	return Word(t.Best[level])
}

// Columns lists every column that the table reads.
func (t *Table) Columns() List {
	return slices.Concat(
		t.Applicant, t.Program, t.Alias, t.Capacity, t.LotteryNumber, t.Choices, t.List, t.Rank, t.Keep,
		t.Category, t.Seats, t.Exclusive, t.OnTop, t.Position, t.Measures,
		t.Group, t.OrderBy, t.MeasureName, t.UnitName, t.HigherIsBetter, t.Value, t.Family, t.Together,
		t.Institution, t.Turn, t.Cap, t.CapSeats, t.Minimum, t.Rule,
	)
}

// HasNoProgramsTable reports whether the programs are just those that the preferences name.
func (p *Plan) HasNoProgramsTable() bool {
	t := p.Tables[Programs]
	return t != nil && t.File == "" && t.DefaultCapacity != nil
}

// UsesGroups reports whether priority groups rank the applicants, whether they come from the files or from the
// database.
func (p *Plan) UsesGroups() bool { return p.Tables[PriorityGroups] != nil || p.Unranked == ByGroups }

// SaysNoChoice reports whether a cell has one of the plan's own words for a blank.
func (p *Plan) SaysNoChoice(cell string) bool {
	return slices.ContainsFunc(p.NoChoice, func(word string) bool { return strings.EqualFold(word, cell) })
}
