package detect

import (
	"cmp"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

func (d *draft) isProgramHead(c *column) bool {
	_, known := d.programs.Headed(d.header.Parts(c.index))
	return known
}

func isValues(c *column) bool { return c.isBlank() || c.isNumeric() }

// corner returns the first column that has cells, if it has no role yet.
func (d *draft) corner() *column {
	index := slices.IndexFunc(d.columns, func(c *column) bool { return !c.isBlank() || c.words != "" })
	if index < 0 || d.taken[d.columns[index]] || d.isProgramHead(d.columns[index]) {
		return nil
	}
	return d.columns[index]
}

// asMatrix has a row for each applicant and a column for each program, whichever side ranks.
func (d *draft) asMatrix() bool {
	t := d.table
	if !d.allows(plan.Matrix) || t.Rows == plan.OfPrograms {
		return false
	}
	corner, isSettled := d.corner(), t.Layout != "" || t.Rows != ""
	d.heads = d.free(func(c *column) bool { return c != corner && d.isProgramHead(c) })
	if d.heads == nil || !isSettled && !most(d.heads, isValues) && (!d.isLoose || most(d.heads, d.holdsListed)) {
		return false
	}
	if t.Rows == "" && corner != nil && t.Applicant == nil && d.hasProgramsDown(corner) {
		return false
	}
	// A header 0, 1, 2 numbers choices, if there is no program 0.
	if choices, doubt := d.numberedChoices(d.holdsPrograms); !isSettled && d.isChoices() && doubt == "" &&
		len(choices) > len(d.heads) && slices.Contains(choices, d.heads[0]) && most(choices, d.holdsPrograms) {
		return false
	}
	d.take(d.heads...)
	if d.findApplicantOfMatrix(corner) == nil {
		return false
	}
	if !isSettled && !d.MatrixOfRanks && d.couldBeChoices() {
		d.askWideOrMatrix("programs")
		return true
	}
	if t.Rows == "" && corner != nil && !corner.isTitled(startsAsApplicant) && corner == d.given(t.Applicant) &&
		!corner.hasKnownTitle() &&
		len(filter(corner.filled, d.programs.Has)) == len(corner.filled) {
		d.notef(`warning: both the rows and the columns could be programs. The rows are read as applicants; `+
			`if they are the programs, set rows = "programs" under [%s] in the plan`, d.name)
	}
	t.Program = nil
	return d.finishMatrix(plan.OfApplicants)
}

func (d *draft) askWideOrMatrix(listed string) {
	d.askf([]plan.Answer{
		plan.Say("layout", plan.Wide, "the header numbers the places in a list, and each cell names who is there"),
		plan.Say("layout", plan.Matrix, "the header has the "+listed+", and each cell is a rank or a score"),
	}, "the %s are numbers, so the header could be %[1]s or the places in a list. Which is it?", listed)
}

// hasProgramsDown reports whether the first column is the programs, though some headers are programs too.
func (d *draft) hasProgramsDown(corner *column) bool {
	if corner.isTitled(startsAsProgram) {
		return d.holdsPrograms(corner)
	}
	strays := d.free(func(c *column) bool { return c != corner && !d.isProgramHead(c) && isNumber(c.words) })
	return !corner.hasKnownTitle() && !corner.isTitled(startsAsApplicant) && strays != nil &&
		len(filter(corner.filled, d.programs.Has)) == len(corner.filled)
}

func (d *draft) findApplicantOfMatrix(corner *column) *column {
	isLoose := d.isLoose
	d.isLoose = false
	found := d.findApplicant()
	if d.isLoose = isLoose; found != nil || corner == nil {
		return found
	}
	// Without a telling corner, this could be a title, or a first row of data.
	if slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(formTitle) }) ||
		corner.isTitled(startsAsProgram) || corner.words != "" && !corner.isTitled(startsAsApplicant) &&
		len(d.heads) < max(2, len(d.programs.List)) {
		return d.findApplicant()
	}
	if corner.words == "" || corner.isTitled(startsAsApplicant) {
		return d.assign(&d.table.Applicant, corner)
	}
	// An unknown word heads the applicants only if no other column could name them.
	isWeak := corner.repeats() || !corner.holds(isTelling) || corner.holdsTimes()
	rivals := filter(d.applicantsByCells(), func(c *column) bool {
		return c == corner || !c.isNumeric() && (!c.repeats() || isWeak && 2*c.distinct() > len(c.cells))
	})
	if rivals == nil {
		rivals = []*column{corner}
	}
	return d.choose("applicant", &d.table.Applicant, rivals)
}

// couldBeChoices reports whether a header 1, 2, 3 stands over lists of programs that are numbers too.
func (d *draft) couldBeChoices() bool {
	_, gap := inOrder(slices.Clone(d.heads), func(c *column) int { return c.number(numberedTitles) })
	if gap != "" || len(d.heads) < 2 ||
		slices.ContainsFunc(d.heads, func(c *column) bool { return !isNumber(c.words) }) {
		return false
	}
	for row := range d.body {
		cells := d.cellsOf(row)
		filled := filter(cells, func(cell string) bool { return cell != "" })
		hasGaps := slices.Contains(cells[:len(filled)], "")
		if hasGaps || newLine(cells).hasTies() || len(filter(filled, d.programs.Has)) < len(filled) {
			return false
		}
	}
	return d.isChoices()
}

func (d *draft) cellsOf(row int) (cells []string) {
	for _, c := range d.heads {
		cells = append(cells, c.cells[row])
	}
	return cells
}

// asMatrixOfPrograms has a row for each program and a column for each applicant.
func (d *draft) asMatrixOfPrograms() bool {
	t, isSettled := d.table, d.table.Rows != "" || d.table.Layout != ""
	program := cmp.Or(d.given(t.Program), d.corner())
	if titled := d.titled(ownProgramTitles, d.holdsPrograms); len(titled) == 1 && t.Program == nil {
		program = titled[0]
	}
	if !d.allows(plan.Matrix) || t.Rows == plan.OfApplicants || program == nil || !d.holdsPrograms(program) {
		return false
	}
	d.assign(&t.Program, program)
	others := d.free(func(c *column) bool { return c.words != "" })
	isApplicant := func(c *column) bool { return d.isChoices() || d.isApplicant(d.header.Title(c.index)) }
	d.heads = filter(others, func(c *column) bool { return isValues(c) && (!mayBeNobody(c) || isApplicant(c)) })
	if d.heads == nil || !isSettled && (program.repeats() || !most(others, isValues) || !most(d.heads, isApplicant)) {
		return false
	}
	if doubted := filter(d.heads, mayBeNobody); doubted != nil && d.isChoices() && t.Ignore == nil {
		d.askf([]plan.Answer{
			plan.Give("ignore", d.names(doubted...), "no, none of these is"),
			plan.Give("ignore", nil, "yes"),
		}, "each column is read as an applicant. Is %s one?", findings.Quote(d.names(doubted...)))
	}
	d.take(d.heads...)
	t.Applicant = nil
	return d.finishMatrix(plan.OfPrograms)
}

// mayBeNobody reports whether a header among applicants could be a fact about the program. "Max" could be either.
func mayBeNobody(c *column) bool {
	return c.isTitled(extraTitle) || slices.ContainsFunc(slices.Concat(capacityTitles, programTitles), c.isTitled)
}
