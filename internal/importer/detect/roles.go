package detect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// take marks columns as no longer free.
func (d *draft) take(columns ...*column) {
	for _, c := range columns {
		d.taken[c] = true
	}
}

// free returns the columns that fit and have not been taken, or nil.
func (d *draft) free(fits func(*column) bool) []*column {
	return filter(d.columns, func(c *column) bool { return !d.taken[c] && fits(c) })
}

// assign takes columns for a role, and returns them joined into one.
func (d *draft) assign(role *plan.List, columns ...*column) *column {
	d.take(columns...)
	*role = d.names(columns...)
	return join(columns)
}

// given returns the columns that a role already names, joined into one, or nil if it names none.
func (d *draft) given(role plan.List) *column {
	if columns := d.named(role); columns != nil {
		return join(columns)
	}
	return nil
}

// titled tries each pattern in order, and returns the free columns that fit and match the first pattern that any of
// them matches.
func (d *draft) titled(titles []*regexp.Regexp, fits func(*column) bool) []*column {
	for _, title := range titles {
		if found := d.free(func(c *column) bool { return c.isTitled(title) && fits(c) }); found != nil {
			return found
		}
	}
	return nil
}

// choose gives a role to the first candidate and returns it, or returns nil if there is none. If there are several, it
// also asks which is right.
func (d *draft) choose(key string, role *plan.List, candidates []*column) *column {
	if len(candidates) > 1 {
		d.askf(d.answersFor(key, candidates), "%s could each be the %s. Which is it?",
			findings.Quote(d.names(candidates...)), strings.ReplaceAll(key, "_", " "))
		d.take(candidates...)
	}
	if len(candidates) == 0 {
		return nil
	}
	return d.assign(role, candidates[0])
}

// answersFor returns one answer for each of the first few columns, which sets key to that column and quotes one of its
// cells.
func (d *draft) answersFor(key string, columns []*column) (answers []plan.Answer) {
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

// applyHints lets --column settle a role that the plan leaves open. It skips a table whose cells contradict the hint,
// since the flag does not say which table it is for.
func (d *draft) applyHints() {
	for _, role := range Roles {
		matches := d.header.Matches(d.Columns[role])
		field := d.fieldFor(role)
		if len(matches) != 1 || field == nil {
			continue
		}
		c := d.column(matches[0])
		hasPrograms := c.mostly(d.programs.Has)
		if role == Program && d.name != plan.Programs && !hasPrograms ||
			role == Applicant && hasPrograms && !d.programsAreNumbers() {
			continue
		}
		if d.hinted[role] = c; *field == nil {
			*field = d.names(c)
		}
	}
}

// fieldFor returns the table's setting for a role of --column, or nil if the table has none.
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

// usesHint reports whether the table reads the column that --column names for a role, in that role.
func (d *draft) usesHint(role Role) bool {
	return d.hinted[role] != nil && slices.Contains(d.named(*d.fieldFor(role)), d.hinted[role])
}

// findTitled gives an open role to the free column whose title matches, and reports whether the role now has a column.
func (d *draft) findTitled(key string, role *plan.List, titles []*regexp.Regexp) bool {
	if *role == nil {
		d.choose(key, role, d.titled(titles, anyColumn))
	}
	return len(*role) > 0
}
