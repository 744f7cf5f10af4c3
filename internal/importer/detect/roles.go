package detect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

func (d *draft) take(columns ...*column) {
	for _, c := range columns {
		d.taken[c] = true
	}
}

// free lists the columns that fit and have no role yet.
func (d *draft) free(fits func(*column) bool) []*column {
	return filter(d.columns, func(c *column) bool { return !d.taken[c] && fits(c) })
}

// assign gives columns a role, and returns them as one.
func (d *draft) assign(role *plan.List, columns ...*column) *column {
	d.take(columns...)
	*role = d.names(columns...)
	return join(columns)
}

// given returns a role's columns as one, or nil if it is open.
func (d *draft) given(role plan.List) *column {
	if columns := d.named(role); columns != nil {
		return join(columns)
	}
	return nil
}

// titled returns the free columns that fit the first of the titles that any does.
func (d *draft) titled(titles []*regexp.Regexp, fits func(*column) bool) []*column {
	for _, title := range titles {
		if found := d.free(func(c *column) bool { return c.isTitled(title) && fits(c) }); found != nil {
			return found
		}
	}
	return nil
}

// choose gives a role to the only candidate. Of several it asks, and goes on with the first.
func (d *draft) choose(key string, role *plan.List, candidates []*column) *column {
	if len(candidates) > 1 {
		d.askf(d.eachOf(key, candidates), "%s could each be the %s. Which is it?",
			findings.Quote(d.names(candidates...)), strings.ReplaceAll(key, "_", " "))
		d.take(candidates...)
	}
	if len(candidates) == 0 {
		return nil
	}
	return d.assign(role, candidates[0])
}

// eachOf makes an answer of each column, with a cell to know it by.
func (d *draft) eachOf(key string, columns []*column) (answers []plan.Answer) {
	const offered = 12
	for _, c := range columns[:min(len(columns), offered)] {
		example := "blank"
		if !c.isBlank() {
			example = fmt.Sprintf("such as %.30q", c.filled[0])
		}
		answers = append(answers, plan.Give(key, d.names(c), example))
	}
	return answers
}

// applyHints lets --column settle a role that the plan leaves open, in a table where the cells bear it out.
func (d *draft) applyHints() {
	for _, role := range Roles {
		matches := d.header.Matches(d.Columns[role])
		field := d.fieldFor(role)
		if len(matches) != 1 || field == nil {
			continue
		}
		c := d.column(matches[0])
		holdsPrograms := c.holds(d.programs.Has)
		if role == Program && d.name != plan.Programs && !holdsPrograms ||
			role == Applicant && holdsPrograms && !d.programsAreNumbers() {
			continue
		}
		if d.hinted[role] = c; *field == nil {
			*field = d.names(c)
		}
	}
}

// fieldFor returns nil for a role that the table has no use for.
func (d *draft) fieldFor(role Role) *plan.List {
	switch name := d.name; {
	case role == Applicant && d.hasRole("applicant"):
		return &d.table.Applicant
	case role == Program && d.hasRole("program"):
		return &d.table.Program
	case role == Capacity && name == plan.Programs:
		return &d.table.Capacity
	case role == LotteryNumber && slices.Contains(aboutApplicants, name):
		return &d.table.LotteryNumber
	case (role == ApplicantRank || role == ApplicantScore) && name == plan.ApplicantPreferences,
		(role == ProgramRank || role == ProgramScore) && name == plan.ProgramPreferences:
		return &d.table.Rank
	}
	return nil
}

func (d *draft) hasRole(key string) bool {
	return slices.ContainsFunc(d.table.Roles(d.name), func(role plan.Role) bool { return role.Key == key })
}

// follows reports whether the table reads a hint's column in its role.
func (d *draft) follows(role Role) bool {
	return d.hinted[role] != nil && slices.Contains(d.named(*d.fieldFor(role)), d.hinted[role])
}
