package detect

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// isRead reports whether a table on the sheet reads a column.
func (d *detector) isRead(at place, c *column) bool {
	return slices.ContainsFunc(d.drafts, func(table *draft) bool {
		return table.place == at && slices.ContainsFunc(append(table.named(table.table.Columns()), table.heads...),
			func(other *column) bool { return other.index == c.index })
	})
}

// accountForColumns adds each sheet's other columns to ignore, and asks about those that could change a result.
func (d *detector) accountForColumns() {
	for _, host := range d.drafts {
		guests := filter(d.drafts, func(other *draft) bool { return other.place == host.place })
		isInQuestion := slices.ContainsFunc(guests, func(table *draft) bool {
			return slices.ContainsFunc([]string{"layout", "rank", "header"}, func(key string) bool {
				return d.log.Asks(table.name, key)
			})
		})
		if guests[0] == host && !isInQuestion {
			host.ranksAreSettled = slices.ContainsFunc(guests, func(table *draft) bool {
				return table.ranksAreSettled && (len(guests) == 1 || !table.isChoices())
			})
			host.accountFor(filter(host.columns, func(c *column) bool {
				return !slices.ContainsFunc(guests, func(table *draft) bool { return table.hasSettled(c) })
			}))
			d.log.Add(&host.found)
		}
	}
}

func (d *draft) hasSettled(c *column) bool {
	own := d.column(c.index)
	return d.isRead(d.place, c) || slices.Contains(d.named(d.table.Ignore), own) ||
		d.taken[own] && len(d.found.Questions) > 0
}

func (d *draft) accountFor(others []*column) {
	var doubted, choices, categories []*column
	var doubts []string
	for _, c := range others {
		// A blank column has nothing to ignore, unless a matrix would take its header for an applicant.
		if c.isBlank() && (d.table.Rows != plan.OfPrograms || c.words == "") {
			continue
		}
		if doubt := d.doubtAbout(c); doubt != "" {
			doubted = append(doubted, c)
			doubts = append(doubts, fmt.Sprintf("column %s %s", d.header.Label(c.index), doubt))
			if d.table.Layout == plan.Wide && d.couldBeAChoice(c) {
				choices = append(choices, c)
			}
			if d.holdsCategories(c) {
				categories = append(categories, c)
			}
		} else if c.index < d.header.Width() { // reading refuses cells beyond the header, with their row
			d.table.Ignore = append(slices.Clone(d.table.Ignore), d.header.Name(c.index))
			d.remarkOn(c)
		}
	}
	if doubted == nil {
		return
	}
	answers := []plan.Answer{plan.Give("ignore", slices.Concat(d.table.Ignore, d.names(doubted...)), "yes")}
	if choices != nil {
		answers = append(answers,
			plan.Give("choices", slices.Concat(d.table.Choices, d.names(choices...)), "no, these are choices"))
	}
	if categories != nil {
		answers = append(answers, plan.Give("category", slices.Concat(d.table.Category, d.names(categories...)),
			"no, these say who may have reserved seats"))
	}
	d.askf(answers, "%s. Is it right to ignore that? If not, give it its role in the plan.", strings.Join(doubts, "; "))
}

// doubtAbout says how a column that nothing reads could matter, or returns "".
func (d *draft) doubtAbout(c *column) string {
	isNumeric := c.isNumeric()
	switch {
	case d.holdsCategories(c):
		return "has a category of the reserves"
	case c.isTitled(formTitle) || d.isResponseNumber(c):
	case d.name == plan.Programs:
		if !isNumeric && c.holdsLists(d.isApplicant) {
			return "holds lists of applicants"
		}
	case len(d.header.Rows) == 0:
		return "has no header, and no role was found for it"
	case d.name == plan.Reserves:
		if !c.isTitled(extraTitle) && !d.holdsPrograms(c) {
			return "may say how the seats are reserved"
		}
	case c.says(saysLottery) && isNumeric:
		return "holds lottery numbers"
	case d.table.Layout == plan.Matrix && isNumeric && !c.isTitled(extraTitle) &&
		!c.hasKnownTitle():
		if near := spelling.Nearest(d.header.Title(c.index), d.programs.List); near != "" {
			return fmt.Sprintf("holds numbers, and is not among the programs (did you mean %q?)", near)
		}
		return "holds numbers, and is not among the programs"
	case d.couldBeAChoice(c):
		return map[bool]string{true: "holds applicants", false: "holds programs"}[d.name == plan.ProgramPreferences]
	case !isNumeric && c.holdsLists(d.programs.Has):
		return "holds lists of programs"
	case c.mayRank() && c.says(saysRank, saysPriority) && c.distinct() > 1 && !d.ranksAreSettled:
		return "may be a rank"
	}
	return ""
}

func (d *draft) couldBeAChoice(c *column) bool {
	isListed := d.programs.Has
	if d.name == plan.ProgramPreferences {
		if isListed = d.isApplicant; d.table.Layout != plan.Wide {
			return false
		}
	}
	if c.isTitled(presentProgramTitle) || !c.holds(isListed) {
		return false
	}
	if !c.isNumeric() {
		own := d.given(d.table.Program)
		return own == nil || !slices.Equal(own.cells, c.cells)
	}
	// Where names are numbers, so is a year or an age. A further choice follows the others, and repeats none of them.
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

// remarkOn points out an ignored column that an office may have a use for.
func (d *draft) remarkOn(c *column) {
	switch title := d.header.Name(c.index); {
	case !slices.Contains(aboutApplicants, d.name):
	case d.table.Layout == plan.Wide && c.isTitled(presentProgramTitle) && !c.isNumeric() && d.holdsPrograms(c):
		d.notef("warning: %q holds programs and is taken for no choice; if those are seats to keep, "+
			"name this file and column under [guaranteed_seats] in the plan", title)
	case c.mayRank() && c.distinct() > 1 && !c.isTitled(formTitle):
		d.notef("warning: nothing is ranked by %q; to use it, name it as rank under [program_preferences] in the plan",
			title)
	case d.table.Keep == nil && d.name != plan.ProgramPreferences && (c.isTitled(nameTitle) || c.isTitled(emailTitle)):
		d.notef("names and addresses are stored for exports only if the plan lists them in keep")
	}
}
