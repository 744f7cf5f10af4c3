package detect

import (
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A doubt is a reason why a column that no table reads might change the round. The zero value is no doubt.
type doubt struct {
	// what completes a sentence that starts with the column's label.
	what string
	// key is the role that could read the column, if there is one, and meaning describes that answer.
	key, meaning string
	// isLikely says that giving the column that role is likelier to be right than ignoring it.
	isLikely bool
}

// doubtAbout returns the doubt about an unread column, or the zero doubt if the column can safely be ignored.
func (d *draft) doubtAbout(c *column) doubt {
	switch {
	case d.hasCategories(c):
		return doubt{"has a category of the reserves or the priority groups", "category", "it says who is in one", true}
	case c.isTitled(formTitle) || c.isMoodleExtra || d.isResponseNumber(c):
		return doubt{}
	case d.name == plan.Programs:
		if found := d.doubtBesideProgram(c); found.what != "" {
			return found
		}
	case len(d.header.Rows) == 0:
		return doubt{what: "has no header, and no role was found for it"}
	case d.name == plan.Reserves:
		if !c.isTitled(extraTitle) && !d.hasPrograms(c) {
			return doubt{what: "may say how the seats are reserved"}
		}
	case d.name == plan.PriorityGroups || d.name == plan.Measures:
		if !c.isTitled(extraTitle) {
			return doubt{what: "may be part of the policy"}
		}
	default:
		if found := d.doubtBesideApplicant(c); found.what != "" {
			return found
		}
	}
	return d.doubtAboutNames(c)
}

func (d *draft) doubtBesideProgram(c *column) doubt {
	isAboveOne := func(cell string) bool { value, _ := spelling.Rough(cell); return value > 1 }
	switch {
	case !c.isNumeric() && c.hasLists(d.isApplicant):
		return doubt{what: "has lists of applicants"}
	case c.isTitled(minimumTitle) && slices.ContainsFunc(c.filled, isAboveOne) &&
		d.plan.Tables[plan.MinimumIntakes] == nil:
		return doubt{"may be a minimum intake", "minimum", "close a program that has fewer", true}
	}
	return doubt{}
}

func (d *draft) doubtBesideApplicant(c *column) doubt {
	isNumeric := c.isNumeric()
	hasTwins := slices.ContainsFunc(d.columns, func(other *column) bool { return other.isTitled(togetherTitles[0]) })
	switch {
	case d.isMeasureColumn(c):
		return doubt{"has a measure of the priority groups", "measures", "the groups are ordered by it", true}
	case slices.ContainsFunc(familyTitles, c.isTitled) && hasTwins && d.plan.Tables[plan.Families] == nil:
		return doubt{"may say who are twins", "family", "it names each applicant's family", true}
	case c.says(saysLottery) && isNumeric:
		return doubt{"has lottery numbers", "lottery_number", "it is the draw", false}
	case d.table.Layout == plan.Matrix && isNumeric && !c.isTitled(extraTitle) && !c.hasKnownTitle():
		if near := spelling.Nearest(d.header.Title(c.index), d.programs.List); near != "" {
			return doubt{what: fmt.Sprintf("has numbers, and is not among the programs (did you mean %q?)", near)}
		}
		return doubt{what: "has numbers, and is not among the programs"}
	case d.couldBeAChoice(c):
		return d.doubtAboutChoice(c)
	case c.mayRank() && c.isUncalculated:
		return doubt{what: "may be a rank, but its formulas have never been calculated (open the workbook and save it)"}
	case c.mayRank() && c.says(saysRank, saysPriority) && c.distinct() > 1 && !d.ranksAreSettled:
		return doubt{what: "may be a rank"}
	}
	return d.doubtAboutMissingFact(c)
}

// doubtAboutChoice returns the doubt about a column that could be one more place in the owners' lists.
func (d *draft) doubtAboutChoice(c *column) doubt {
	found := doubt{what: "names programs"}
	if d.name == plan.ProgramPreferences {
		found.what = "names applicants"
	}
	if d.table.Layout == plan.Wide {
		found.key, found.meaning = "choices", "it is a further choice"
		found.isLikely = !c.says(saysRefusal) && !d.plan.IsWritten(d.name, "choices") &&
			!slices.ContainsFunc(d.named(d.table.Choices), func(choice *column) bool { return choice.index > c.index })
	}
	return found
}

// doubtAboutNames returns a doubt if any cell of a column names a program or an applicant other than the row's own.
func (d *draft) doubtAboutNames(c *column) doubt {
	// A small number counts as naming a program only if the column's title mentions a choice.
	isAboutAChoice := d.table.Layout == plan.Wide && c.number(wordierChoiceTitles) >= 0
	namesAnother := func(isKnown func(string) bool, own plan.List) bool {
		owner := d.given(own)
		for row, cell := range c.cells {
			if cell != "" && (isDistinctive(cell) || isAboutAChoice && d.programs.Has(cell) && !c.mayRank()) &&
				(isKnown(cell) || !isNumber(cell) && isListOf(isKnown)(cell)) &&
				(owner == nil || !d.isSameName(cell, owner.cells[row])) {
				return true
			}
		}
		return false
	}
	switch {
	case c.isTitled(presentProgramTitle) && d.name != plan.Programs || !namesAnother(d.programs.Has, d.table.Program):
	case !c.isNumeric() && c.hasLists(d.programs.Has):
		return doubt{what: "has lists of programs"}
	case d.isChoices():
		return d.doubtAboutChoice(c)
	default:
		return doubt{what: "names programs"}
	}
	if namesAnother(d.isApplicant, d.table.Applicant) {
		return doubt{what: "names applicants"}
	}
	return doubt{}
}

func (d *detector) isSameName(a, b string) bool {
	first, isProgram := d.programs.Similar(a)
	second, _ := d.programs.Similar(b)
	return isProgram && first == second || spelling.Fold(a) == spelling.Fold(b)
}

// couldBeAChoice reports whether an unread column has the names that this table's lists are made of, and does not just
// repeat the row's program.
func (d *draft) couldBeAChoice(c *column) bool {
	isListed := d.programs.Has
	if d.name == plan.ProgramPreferences {
		if isListed = d.isApplicant; d.table.Layout != plan.Wide {
			return false
		}
	}
	if c.isTitled(presentProgramTitle) || !c.mostly(isListed) {
		return false
	}
	if !c.isNumeric() {
		own := d.given(d.table.Program)
		return own == nil || !slices.Equal(own.cells, c.cells)
	}
	// If the names are numbers, a year or an age could match them too. So the column must be to the right of the first
	// choice, and never repeat a choice of the same row.
	choices := d.named(d.table.Choices)
	repeatsAChoice := func(choice *column) bool {
		for row, cell := range c.cells {
			if cell != "" && cell == choice.cells[row] {
				return true
			}
		}
		return false
	}
	return len(choices) > 0 && c.index > choices[0].index && !slices.ContainsFunc(choices, repeatsAChoice)
}
