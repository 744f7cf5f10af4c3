// Package detect proposes what a plan leaves open, from the headers and a sample of the cells.
// Where two readings would give different rounds, it asks. It never changes what the plan states.
package detect

import (
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// A Role is what --column says that a column holds.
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

// Hints say where to look, and settle a thing in whichever table it fits.
type Hints struct {
	// Home is "." for the folder of the files, or the name of a workbook. If empty, only the plan's files are read.
	Home string
	// Columns give the header of a column whose meaning cannot be told from it.
	Columns map[Role]string
	// MatrixOfRanks reads lower as better in a matrix.
	MatrixOfRanks bool
}

type detector struct {
	Hints
	plan  *plan.Plan
	files *source.Files
	log   *findings.Log

	// home lists the tables that are there to be read.
	home    []place
	samples map[place]*sample
	// drafts has the tables that have been recognised, in order.
	drafts   []*draft
	choices  *draft
	programs spelling.Names
	// categories are those of the reserves, and conditions those of the priority groups.
	categories, conditions spelling.Names
	// measures are those that the priority groups go by.
	measures spelling.Names
	// caps are the names in the programs' column of shared caps.
	caps spelling.Names
	// foundByName has the tables that no plan or flag asked for.
	foundByName []plan.Name
	// claimed has the unread tables that a question about a column already covers.
	claimed []place
	// chosenBy has the applicants of the choices. It is read when first needed.
	chosenBy *spelling.Names
}

// Complete fills in the plan as far as the files allow. It is ready to be read if the log stays clear.
func Complete(p *plan.Plan, files *source.Files, hints Hints, log *findings.Log) {
	d := &detector{Hints: hints, plan: p, files: files, log: log, samples: map[place]*sample{}}
	if d.programs.AreOptions = true; p.Glasgow != "" {
		d.refuseIdleHints()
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
		log.Faults > 0 {
		return // the programs' side depends on the answer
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
	// Until every table has its columns, what is left over cannot be told.
	if log.Faults == 0 && !slices.ContainsFunc(log.Questions, plan.Question.Reshapes) {
		d.doubtMatricesOfRanks()
		d.findWaysOfMeasures()
		d.accountForColumns()
		d.accountForTables()
	}
	if log.Faults == 0 {
		d.refuseIdleHints()
	}
}

// refuseIdleHints catches a flag that set nothing, since the round is then not what its user meant.
func (d *detector) refuseIdleHints() {
	var titles []string
	// While a question is open, a hint may yet find its use.
	hasMatrix, isSettled := false, len(d.log.Questions) == 0
	for _, table := range d.drafts {
		titles = append(titles, table.header.Titles()...)
		hasMatrix = hasMatrix || table.table.Layout == plan.Matrix
	}
	for _, role := range Roles {
		title := d.Columns[role]
		switch {
		case title == "" || slices.ContainsFunc(d.drafts, func(table *draft) bool { return table.follows(role) }):
		case slices.ContainsFunc(titles, func(other string) bool { return spelling.Key(other) == spelling.Key(title) }):
			if isSettled {
				d.log.Refusef("--column names %.60q as the %s, but no table can use it so; "+
					"drop the flag, or say in a plan what each table's columns are", title, role)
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
