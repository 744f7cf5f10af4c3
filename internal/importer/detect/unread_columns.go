package detect

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// isRead reports whether any adopted table on a sheet reads a column.
func (d *detector) isRead(at sheetRef, c *column) bool {
	return slices.ContainsFunc(d.drafts, func(table *draft) bool {
		return table.ref == at && slices.ContainsFunc(append(table.named(table.table.Columns()), table.heads...),
			func(other *column) bool { return other.index == c.index })
	})
}

// accountForColumns goes through each sheet's unread columns. It asks about those that could change the round, and adds
// the others to the host's ignore setting.
func (d *detector) accountForColumns() {
	for _, host := range d.drafts {
		onSheet := filter(d.drafts, func(other *draft) bool { return other.ref == host.ref })
		if onSheet[0] == host {
			host.ranksAreSettled = slices.ContainsFunc(onSheet, func(table *draft) bool {
				return table.ranksAreSettled && (len(onSheet) == 1 || !table.isChoices())
			})
			host.accountFor(filter(host.columns, func(c *column) bool {
				return !slices.ContainsFunc(onSheet, func(table *draft) bool { return table.hasSettled(c) })
			}))
			d.log.Add(&host.found)
		}
	}
}

// hasSettled reports whether a column needs no further thought: some table reads it, or this draft ignores it or offers
// it in an answer.
func (d *draft) hasSettled(c *column) bool {
	return d.isRead(d.ref, c) || slices.Contains(d.named(d.table.Ignore), d.column(c.index)) ||
		slices.ContainsFunc(d.found.Questions, func(q plan.Question) bool {
			return slices.ContainsFunc(q.Answers, func(a plan.Answer) bool { return a.Value == d.names(c).String() })
		})
}

// accountFor ignores or asks about the given unread columns. Columns with the same doubt share one question.
func (d *draft) accountFor(others []*column) {
	var doubts []doubt
	columnsOf := map[doubt][]*column{}
	for _, c := range others {
		// A blank column need not be ignored, unless a matrix would take its title for an applicant.
		if c.isBlank() && (d.table.Rows != plan.OfPrograms || c.words == "") ||
			d.name == plan.Programs && d.askIfCap(c) {
			continue
		}
		if found := d.doubtAbout(c); found.what != "" {
			if columnsOf[found] == nil {
				doubts = append(doubts, found)
			}
			columnsOf[found] = append(columnsOf[found], c)
		} else if c.index < d.header.Width() { // reading refuses a cell beyond the header, and gives its row
			d.table.Ignore = append(slices.Clone(d.table.Ignore), d.header.Name(c.index))
			if !d.isWhole && !c.isTitled(presentProgramTitle) && !c.isMoodleExtra {
				d.table.Unverified = append(d.table.Unverified, d.header.Name(c.index))
			}
			d.noteIfUseful(c)
		}
	}
	for _, next := range doubts {
		d.askAbout(next, columnsOf[next])
	}
}

// askAbout asks whether it is right to ignore some columns, and offers the role that the doubt suggests.
func (d *draft) askAbout(found doubt, columns []*column) {
	answers := []plan.Answer{plan.Give("ignore", d.names(columns...), "yes")}
	for _, role := range d.table.Roles(d.name) {
		if role.Key == found.key && role.IsSingle {
			answers = append(answers, plan.Give(role.Key, d.names(columns[0]), "no, "+found.meaning))
		} else if role.Key == found.key {
			answers = append(answers,
				plan.Give(role.Key, slices.Concat(*role.Columns, d.names(columns...)), "no, "+found.meaning))
		}
	}
	if found.isLikely {
		slices.Reverse(answers)
	}
	var clauses []string
	for _, c := range columns {
		clauses = append(clauses, fmt.Sprintf("column %s %s", d.header.Label(c.index), found.what))
	}
	advice := ""
	if len(answers) == 1 {
		advice = findings.Advice + "If not, give it its role in the plan."
	}
	d.askf(answers, "%s. Is it right to ignore that?%s", strings.Join(clauses, "; "), advice)
}

// noteIfUseful adds a note about an ignored column that the office may have meant to use.
func (d *draft) noteIfUseful(c *column) {
	switch title := d.header.Name(c.index); {
	case !slices.Contains(aboutApplicants, d.name):
	case d.table.Layout == plan.Wide && c.isTitled(presentProgramTitle) && !c.isNumeric() && d.hasPrograms(c):
		d.notef(
			"warning: %q names programs, and is not read as a choice; "+
				"if those are seats to keep, name this file and column under [guaranteed_seats] in the plan",
			title)
	case c.mayRank() && c.distinct() > 1 && d.plan.UsesGroups():
		d.notef(
			"warning: nothing is ranked by %q; "+
				"to use it, name it in a priority group's order_by, and under measures in the plan",
			title)
	case c.mayRank() && c.distinct() > 1 && !c.isTitled(formTitle):
		d.notef(
			"warning: nothing is ranked by %q; to use it, name it as rank under [program_preferences] in the plan",
			title)
	case d.table.Keep == nil && d.name != plan.ProgramPreferences && (c.isTitled(nameTitle) || c.isTitled(emailTitle)):
		d.notef("names and addresses are stored for exports only if the plan lists them in keep")
	}
}
