// Package plan says what an office's files mean. A plan is a short TOML file, which docs/files.md describes.
// What it states is final. A zero value is left open, for detection to propose.
package plan

import (
	"slices"
	"strings"
)

// A Name is that of an input table, and by default that of its file or sheet.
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

// Words returns the name as a sentence has it.
func (n Name) Words() string { return strings.ReplaceAll(string(n), "_", " ") }

// A Plan describes one round's files.
type Plan struct {
	// Glasgow is a file that holds the whole round, in place of Tables.
	Glasgow string
	// Capacities is [Read] or [None], for the number after each program's id in that file.
	Capacities Word
	// Encoding is the code page of text files that are not Unicode.
	Encoding string
	// Decimal is [Point] or [Comma].
	Decimal Word
	// Unranked is [Unacceptable], [Tied] or [Last], for those whom a program that they chose does not rank.
	// It is [ByGroups] if the round's priority groups are kept in the database, not in the files.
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

	// ProgramsNamed has the programs that the preferences name, where there is no table of them. It is never written.
	ProgramsNamed []string
	// Stored is the policy of the round that the files are for, if that is known. It is never written.
	Stored *StoredPolicy
	// written has what the user wrote, so that printing the plan loses none of it.
	written map[lineKey]writtenLine
}

// A StoredPolicy is the names that a round's priority groups use.
type StoredPolicy struct{ Categories, Measures []string }

// A Table describes where one input table is, and how it is written. Several may share a sheet.
type Table struct {
	File, Sheet string
	// Header has the numbers of the header's rows. It is empty, but not nil, if there is no header.
	Header []int
	Layout Word
	// Rows is [OfApplicants] or [OfPrograms], in a [Matrix].
	Rows Word

	// These name columns, by their header or as "column C". A name's columns are joined with spaces.
	Applicant, Program, Alias, Capacity, LotteryNumber, Choices, List, Keep, Ignore List
	// Category may name several columns beside an applicant, each with categories, or with yes or no under one.
	Category, Seats, Exclusive, OnTop, Position List
	// Measures names columns beside an applicant, each with the values of the measure in its header.
	Measures List
	// These name the columns of the other rules, in their own table or beside a program or an applicant.
	Group, OrderBy, MeasureName, UnitName, HigherIsBetter, Value, Family, Together List
	Institution, Turn, Cap, CapSeats, Minimum, Rule                                List
	// Highest lists the measures of which more is better, where no table of measures says.
	Highest List
	// Facts is [OfApplicants] or [OfChoices]: what a category or a value on one row of a long layout is true of.
	Facts Word
	// Zero is [Unacceptable] or [Read], for a 0 in a matrix.
	Zero Word
	// Rank has a second column if that breaks the ties of the first.
	Rank List
	// Best is [Lowest] or [Highest] for each column of Rank, or for a matrix. Without numbers it is [First] or [Tied].
	Best List
	// Measure and Unit say what the programs' ranks are, such as a distance in metres.
	Measure, Unit   string
	DefaultCapacity *int

	// Resubmitted is [First] or [Last]: which row counts, of several for one applicant or program.
	Resubmitted Word
	// These are [Read] or [Skip]. Dates cannot be skipped.
	HiddenRows, Totals, Dates Word

	// Unseen has those of Ignore that detection added from only the start of the sheet. It is never written.
	Unseen List
}

// A List is written as one string, or an array of them. It is nil if left open.
type List []string

// A Word is one of a setting's few values.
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

// Table returns a table's section, which it adds if need be.
func (p *Plan) Table(name Name) *Table {
	if p.Tables == nil {
		p.Tables = map[Name]*Table{}
	}
	if p.Tables[name] == nil {
		p.Tables[name] = &Table{}
	}
	return p.Tables[name]
}

// FirstOnSheet returns the first table that shares this one's sheet. Its settings for rows hold for them all.
func (p *Plan) FirstOnSheet(name Name) Name {
	for _, other := range Names {
		if t, own := p.Tables[other], p.Tables[name]; t != nil && own != nil && t.File != "" && t.File == own.File &&
			t.Sheet == own.Sheet {
			return other
		}
	}
	return name
}

// Way returns Best for a column of Rank, or "" if that is open.
func (t *Table) Way(level int) Word {
	if level >= len(t.Best) {
		return ""
	}
	return Word(t.Best[level])
}

// Columns lists every column that the table reads.
func (t *Table) Columns() List {
	return slices.Concat(t.Applicant, t.Program, t.Alias, t.Capacity, t.LotteryNumber, t.Choices, t.List,
		t.Rank, t.Keep, t.Category, t.Seats, t.Exclusive, t.OnTop, t.Position, t.Measures, t.Group, t.OrderBy,
		t.MeasureName, t.UnitName, t.HigherIsBetter, t.Value, t.Family, t.Together, t.Institution, t.Turn, t.Cap,
		t.CapSeats, t.Minimum, t.Rule)
}

// HasNoProgramsTable reports whether the programs are just those that the preferences name.
func (p *Plan) HasNoProgramsTable() bool {
	t := p.Tables[Programs]
	return t != nil && t.File == "" && t.DefaultCapacity != nil
}

// GoesByGroups reports whether priority groups rank the applicants, from the files or from the database.
func (p *Plan) GoesByGroups() bool { return p.Tables[PriorityGroups] != nil || p.Unranked == ByGroups }

// SaysNoChoice reports whether a cell has one of the plan's own words for a blank.
func (p *Plan) SaysNoChoice(cell string) bool {
	return slices.ContainsFunc(p.NoChoice, func(word string) bool { return strings.EqualFold(word, cell) })
}
