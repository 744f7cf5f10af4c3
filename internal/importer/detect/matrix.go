package detect

import (
	"cmp"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// isProgramHead reports whether a column's title names a program.
func (d *draft) isProgramHead(c *column) bool {
	_, known := d.programs.InTitle(d.header.Parts(c.index))
	return known
}

func isNumericOrBlank(c *column) bool { return c.isBlank() || c.isNumeric() }

// corner returns the first column that has a title or cells, which in a matrix names the rows. It returns nil if that
// column is taken, or its title names a program.
func (d *draft) corner() *column {
	index := slices.IndexFunc(d.columns, func(c *column) bool { return !c.isBlank() || c.words != "" })
	if index < 0 || d.taken[d.columns[index]] || d.isProgramHead(d.columns[index]) {
		return nil
	}
	return d.columns[index]
}

// asMatrix recognises a matrix with a row for each applicant and a column for each program, for either side.
func (d *draft) asMatrix() bool {
	t := d.table
	if !d.allows(plan.Matrix) || t.Rows == plan.OfPrograms {
		return false
	}
	corner, isSettled := d.corner(), t.Layout != "" || t.Rows != ""
	d.heads = d.free(func(c *column) bool { return c != corner && d.isProgramHead(c) })
	if d.heads == nil ||
		!isSettled && !most(d.heads, isNumericOrBlank) && (!d.trustsCells || most(d.heads, d.hasListedNames)) {
		return false
	}
	if t.Rows == "" && corner != nil && t.Applicant == nil && d.hasProgramsDown(corner) {
		return false
	}
	// Titles such as 0, 1, 2 number the choices if only some of them are programs, and the cells are programs.
	if choices, oddity := d.numberedChoices(d.hasPrograms); !isSettled && d.isChoices() && oddity == "" &&
		len(choices) > len(d.heads) && slices.Contains(choices, d.heads[0]) && most(choices, d.hasPrograms) {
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
	if t.Rows == "" && corner != nil && corner == d.given(t.Applicant) && d.rowsCouldBePrograms(corner) {
		d.notef(
			"warning: both the rows and the columns could be programs. The rows are read as applicants; "+
				`if they are the programs, set rows = "programs" under [%s] in the plan`,
			d.name)
	}
	t.Program = nil
	return d.finishMatrix(plan.OfApplicants)
}

func (d *draft) askWideOrMatrix(listed string) {
	answers := []plan.Answer{
		plan.Say("layout", plan.Wide, "the header numbers the places in a list, and each cell names who is there"),
		plan.Say("layout", plan.Matrix, "the header has the "+listed+", and each cell is a rank or a score"),
	}
	d.askf(answers, "the %s are numbers, so the header could be %[1]s or the places in a list. Which is it?", listed)
}

// hasProgramsDown reports whether the rows of a matrix are the programs, although some titles are programs too. That
// happens when both the programs and the applicants are numbers.
func (d *draft) hasProgramsDown(corner *column) bool {
	if corner.isTitled(startsAsProgram) {
		return d.hasPrograms(corner)
	}
	strays := d.free(func(c *column) bool { return c != corner && !d.isProgramHead(c) && isNumber(c.words) })
	return strays != nil && d.rowsCouldBePrograms(corner)
}

// rowsCouldBePrograms reports whether every name in the corner column is a program, under a title that does not say
// what the rows are.
func (d *draft) rowsCouldBePrograms(corner *column) bool {
	return !corner.hasKnownTitle() && !corner.isTitled(startsAsApplicant) &&
		len(filter(corner.filled, d.programs.Has)) == len(corner.filled)
}

// findApplicantOfMatrix finds a matrix's applicant column: by its title if possible, and otherwise usually the corner.
func (d *draft) findApplicantOfMatrix(corner *column) *column {
	trustedCells := d.trustsCells
	d.trustsCells = false
	found := d.findApplicant()
	d.trustsCells = trustedCells
	if found != nil || corner == nil {
		return found
	}
	// The corner is not assumed to be the applicant on a form, under a program's title, or under an unknown title in a
	// header that lacks some programs. Such a header could be a caption or a row of data.
	if slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(formTitle) }) ||
		corner.isTitled(startsAsProgram) || corner.words != "" && !corner.isTitled(startsAsApplicant) &&
		len(d.heads) < max(2, len(d.programs.List)) {
		return d.findApplicant()
	}
	if corner.words == "" || corner.isTitled(startsAsApplicant) {
		return d.assign(&d.table.Applicant, corner)
	}
	// A corner with an unknown title is the applicant column only if no other column could be.
	isWeak := corner.repeats() || !corner.mostly(isDistinctive) || corner.hasTimes()
	rivals := filter(d.applicantsByCells(), func(c *column) bool {
		return c == corner || !c.isNumeric() && (!c.repeats() || isWeak && 2*c.distinct() > len(c.cells))
	})
	if rivals == nil {
		rivals = []*column{corner}
	}
	return d.choose("applicant", &d.table.Applicant, rivals)
}

// couldBeChoices reports whether a matrix with the titles 1, 2, 3 could instead be a wide layout whose programs are
// numbers. Each row must then list different programs, with no gap.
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
		if hasGaps || newNumberList(cells).hasTies() || len(filter(filled, d.programs.Has)) < len(filled) {
			return false
		}
	}
	return d.isChoices()
}

// cellsOf returns one row's cells in the columns of the matrix.
func (d *draft) cellsOf(row int) (cells []string) {
	for _, c := range d.heads {
		cells = append(cells, c.cells[row])
	}
	return cells
}

// asMatrixOfPrograms recognises a matrix with a row for each program and a column for each applicant.
func (d *draft) asMatrixOfPrograms() bool {
	t, isSettled := d.table, d.table.Rows != "" || d.table.Layout != ""
	program := cmp.Or(d.given(t.Program), d.corner())
	if titled := d.titled(ownProgramTitles, d.hasPrograms); len(titled) == 1 && t.Program == nil {
		program = titled[0]
	}
	if !d.allows(plan.Matrix) || t.Rows == plan.OfApplicants || program == nil || !d.hasPrograms(program) {
		return false
	}
	d.assign(&t.Program, program)
	others := d.free(func(c *column) bool { return c.words != "" })
	isApplicant := func(c *column) bool { return d.isChoices() || d.isApplicant(d.header.Title(c.index)) }
	d.heads = filter(others, func(c *column) bool {
		return isNumericOrBlank(c) && (!mayDescribeProgram(c) || isApplicant(c))
	})
	if d.heads == nil ||
		!isSettled && (program.repeats() || !most(others, isNumericOrBlank) || !most(d.heads, isApplicant)) {
		return false
	}
	if doubted := filter(d.heads, mayDescribeProgram); doubted != nil && d.isChoices() && t.Ignore == nil {
		answers := []plan.Answer{
			plan.Give("ignore", d.names(doubted...), "no, none of these"),
			plan.Give("ignore", nil, "yes"),
		}
		d.askf(answers, "each column is read as an applicant. Is %s one?", findings.Quote(d.names(doubted...)))
	}
	d.take(d.heads...)
	t.Applicant = nil
	return d.finishMatrix(plan.OfPrograms)
}

// mayDescribeProgram reports whether a title among those of the applicants could instead describe the program, as
// "Capacity" does. "Max" could be either.
func mayDescribeProgram(c *column) bool {
	return c.isTitled(extraTitle) || slices.ContainsFunc(slices.Concat(capacityTitles, programTitles), c.isTitled)
}
