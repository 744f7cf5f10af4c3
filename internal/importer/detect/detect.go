// Package detect proposes values for the settings that a plan leaves open, from the sheets' headers and their first
// rows. Where two readings would give different rounds, it asks a question. It never changes a setting that the plan
// states. Package plan defines table, setting, role and layout. This package adds these words:
//
//   - The home is the folder or the workbook in which sheets are looked for. An unread sheet is one that no table uses.
//   - A sample is the first rows of a sheet. A grid is a sample with one guess at which rows are its header.
//   - A caption is a row above the header. A title is a column's text in the header.
//   - A draft is one attempt to read a table from a grid. A recogniser fills in a draft or rejects it, and a draft
//     changes the plan only when it is adopted.
//   - A column is free until a draft takes it for a role. It "has" programs, applicants or times if more than half of
//     its filled cells are such.
//   - The host is the first table adopted on a sheet, and any later table on that sheet is a guest.
//   - An owner is the applicant or the program that a list belongs to.
//   - A direction says whether the lowest or the highest number is best.
//   - A hint is a flag, --column or --matrix-of-ranks, that settles a setting in whichever table it fits.
//   - A doubt is a reason why an unread column might change the round. It becomes a question.
//   - A shape is an arrangement of a sheet that is recognised only to be refused with advice.
package detect

import (
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// A Role is what the flag --column says that a column contains.
type Role string

// The roles.
const (
	Applicant      Role = "applicant"
	Program        Role = "program"
	Capacity       Role = "capacity"
	LotteryNumber  Role = "lottery_number"
	ApplicantRank  Role = "applicant_rank"
	ApplicantScore Role = "applicant_score"
	ProgramRank    Role = "program_rank"
	ProgramScore   Role = "program_score"
)

// Roles lists them all.
var Roles = []Role{
	Applicant, Program, Capacity, LotteryNumber, ApplicantRank, ApplicantScore, ProgramRank, ProgramScore,
}

// Hints say where to look for sheets, and carry the flags that settle an open setting in whichever table they fit.
type Hints struct {
	// Home is "." for the folder of the files, or the name of a workbook in it. If it is empty, only the files that the
	// plan names are read.
	Home string
	// Columns has, for each role that --column gives, the title of its column.
	Columns map[Role]string
	// MatrixOfRanks says that a lower number is better in a matrix.
	MatrixOfRanks bool
}

// A detector has what has been found out about one round's files so far.
type detector struct {
	Hints
	plan  *plan.Plan
	files *source.Files
	log   *findings.Log

	// home lists the sheets in the home. A workbook in a folder is listed once, with no sheet name.
	home    []sheetRef
	samples map[sheetRef]*sample
	// drafts has the adopted drafts, in order of adoption. choices is the draft of the applicants' choices.
	drafts   []*draft
	choices  *draft
	programs spelling.Names
	// categories has the categories that the reserves name, and conditions those that the priority groups name.
	categories, conditions spelling.Names
	// measures has the measures that the priority groups order by.
	measures spelling.Names
	// caps has the names of the shared caps.
	caps spelling.Names
	// foundByName lists the tables that were added only because a file or a sheet has their name.
	foundByName []plan.Name
	// claimed lists the unread sheets that a question about a column already mentions, so that they are not asked about
	// twice.
	claimed []sheetRef
	// applicants caches the applicants on the sheet of choices, for isApplicant.
	applicants *spelling.Names
}

// Complete fills in the plan's open settings as far as the files allow. The plan is ready to be read if the log is
// clear afterwards.
func Complete(p *plan.Plan, files *source.Files, hints Hints, log *findings.Log) {
	d := &detector{Hints: hints, plan: p, files: files, log: log, samples: map[sheetRef]*sample{}}
	d.programs.AreOptions = true
	if p.Glasgow != "" {
		d.refuseUnusedHints()
		return
	}
	if d.locate(); !log.IsClear() || !d.detectPrograms() {
		return
	}
	d.detectGroups()
	if d.choices = d.detectChoices(); d.choices == nil {
		return
	}
	var applicants *draft
	if p.Tables[plan.Applicants] != nil {
		applicants = d.propose(plan.Applicants, (*draft).asApplicants)
	}
	if log.Asks(plan.ApplicantPreferences, "rank") || log.Asks(plan.ApplicantPreferences, "applicant") ||
		log.ProblemCount > 0 {
		return // detecting the priorities needs the choices to be settled first
	}
	d.detectCaps()
	if priorities := d.detectPriorities(applicants); priorities != nil {
		d.choices.agreeOnApplicant(priorities)
	}
	if p.Tables[plan.GuaranteedSeats] != nil {
		d.propose(plan.GuaranteedSeats, (*draft).asGuarantees)
	}
	d.detectReserves()
	d.detectOtherRules()
	d.findLotteryNumbers()
	// Which columns and sheets are unread is known only once every table has its columns.
	if log.ProblemCount == 0 && !slices.ContainsFunc(log.Questions, plan.Question.Reshapes) {
		d.askIfHintedMatrixHasScores()
		d.findDirectionsOfMeasures()
		d.accountForColumns()
		d.accountForSheets()
	}
	if log.ProblemCount == 0 {
		d.refuseUnusedHints()
	}
}

// refuseUnusedHints refuses a hint that no table used, because the round would then not be what the user meant.
func (d *detector) refuseUnusedHints() {
	var titles []string
	// While a question is open, its answer may still give a hint a use.
	hasMatrix, isSettled := false, len(d.log.Questions) == 0
	for _, table := range d.drafts {
		titles = append(titles, table.header.Titles()...)
		hasMatrix = hasMatrix || table.table.Layout == plan.Matrix
	}
	for _, role := range Roles {
		title := d.Columns[role]
		switch {
		case title == "" || slices.ContainsFunc(d.drafts, func(table *draft) bool { return table.usesHint(role) }):
		case slices.ContainsFunc(titles, func(other string) bool { return spelling.Key(other) == spelling.Key(title) }):
			if isSettled {
				d.log.Refusef(
					"--column names %.60q as the %s, but no table has such a column in that role; "+
						"drop the flag, or say in a plan what each table's columns are",
					title, role)
			}
		case isSettled || len(d.drafts) == len(d.plan.Tables):
			d.log.Refusef("--column %s: no file has a column %.60q; %s",
				role, title, source.Suggest(title, slices.Compact(slices.Sorted(slices.Values(titles)))))
		}
	}
	if d.MatrixOfRanks && !hasMatrix && isSettled {
		d.log.Refusef(
			`--matrix-of-ranks is given, and no table is a matrix; drop the flag, or set best = "lowest" in a plan`)
	}
}
