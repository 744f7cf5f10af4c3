// Package plan says what an office's files mean. A plan is a short TOML file, which docs/files.md describes.
// What it states is final. A zero value is left open, for detection to propose.
package plan

import "slices"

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
)

// Names lists the tables in the order of a plan.
var Names = []Name{
	Programs, ApplicantPreferences, ProgramPreferences, Applicants, GuaranteedSeats, Reserves, ApplicantCategories,
}

// A Plan describes one round's files.
type Plan struct {
	// Glasgow is a file that holds the whole round, in place of Tables.
	Glasgow string
	// Encoding is the code page of text files that are not Unicode.
	Encoding string
	// Decimal is [Point] or [Comma].
	Decimal Word
	// Unranked is [Unacceptable], [Tied] or [Last], for those whom a program that they chose does not rank.
	Unranked Word
	// SimilarNames is [Same] or [Different], for names that differ only in case or spacing.
	SimilarNames Word
	// Ignore lists the files, and sheets as "book.xlsx: Sheet", that are not part of the round.
	Ignore List
	Tables map[Name]*Table
}

// A Table describes where one input table is, and how it is written. Several may share a sheet.
type Table struct {
	File, Sheet string
	// Header has the numbers of the header's rows. It is empty, but not nil, if there is no header.
	Header []int
	Layout Word
	// Rows is [OfApplicants] or [OfPrograms], in a [Matrix].
	Rows Word

	// These name columns, by their header or as "column C". An applicant's columns are joined with spaces.
	Applicant, Program, Alias, Capacity, LotteryNumber, Choices, List, Keep, Ignore List
	// Category may name several columns beside an applicant, each with categories, or with yes or no under one.
	Category, Seats, Exclusive, OnTop, Position List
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
		if t := p.Tables[other]; t != nil && t.File == p.Tables[name].File && t.Sheet == p.Tables[name].Sheet {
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
		t.Rank, t.Keep, t.Category, t.Seats, t.Exclusive, t.OnTop, t.Position)
}
