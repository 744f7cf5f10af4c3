package read

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// ruleColumns has the columns of the rules that may be in a table of their own, or on the row of a program or an
// applicant.
type ruleColumns struct{ minimum, sharedCap, capSeats, institution, turn, family, together []int }

// findRuleColumns finds the table's ruleColumns, and refuses one that makes no sense without another.
func (s *scan) findRuleColumns() {
	t := s.table
	s.rules = ruleColumns{
		minimum: s.find(t.Minimum), sharedCap: s.find(t.Cap), capSeats: s.find(t.CapSeats),
		institution: s.find(t.Institution), turn: s.find(t.Turn), family: s.find(t.Family),
		together: s.find(t.Together),
	}
	if s.rules.together != nil && s.rules.family == nil {
		s.refuseWithout(s.rules.together[0], "family")
	}
	if s.rules.capSeats != nil && s.rules.sharedCap == nil {
		s.refuseWithout(s.rules.capSeats[0], "cap")
	}
}

func (s *scan) refuseWithout(column int, needed string) {
	s.refusef(s.inHeader(column), "this cannot be used without a column for the %s; name that too", needed)
}

type ruleKey struct {
	table plan.Name
	name  string
}

type ruleRow struct {
	values []string
	place  string
	row    int
}

// addRule writes a row of a rule's table that allows only one row for each name. It drops an identical second row, and
// refuses a different one.
func (s *scan) addRule(table plan.Name, column int, name string, values ...string) (isNew bool) {
	earlier, isRepeat := s.ruleRows[ruleKey{table, name}]
	if !isRepeat {
		fields := append([]string{name}, values...)
		s.writeLater(table, fields...)
		s.ruleRows[ruleKey{table, fields[0]}] = ruleRow{fields[1:], s.Place, s.row.Number}
	} else if !slices.Equal(earlier.values, values) {
		s.refusef(s.at(column), "%q has %.60q here, and %.60q in %s, row %d; make them agree",
			name, strings.Join(values, ", "), strings.Join(earlier.values, ", "), earlier.place, earlier.row)
	}
	return !isRepeat
}

// isGiven reports whether the current row has a value in some columns, other than a word for a blank.
func (s *scan) isGiven(columns []int) bool {
	text := s.joined(columns)
	return text != "" && !s.saysBlank(text)
}

// optionalName returns the name in some columns. It returns "" for a blank, or after recording a problem.
func (s *scan) optionalName(columns []int, noun string) string {
	if !s.isGiven(columns) {
		return ""
	}
	return s.checkName(s.joined(columns), s.at(columns[0]), noun)
}

func (r *reader) readProgramRules() {
	for _, name := range []plan.Name{plan.Institutions, plan.SharedCapPrograms, plan.MinimumIntakes} {
		if s := r.open(name); s != nil {
			s.each(s.program, func() { s.takeProgramRules(s.programOfRow()) })
		}
	}
	r.refuseCapsWithoutSeats()
}

func (s *scan) takeProgramRules(program int32) {
	if program == absent {
		return
	}
	columns, name := s.rules, s.programs.List[program]
	if s.isGiven(columns.minimum) {
		s.addRule(plan.MinimumIntakes, columns.minimum[0], name, s.seatsAsText(columns.minimum[0], "minimum"))
	}
	if s.isGiven(columns.institution) || s.isGiven(columns.turn) {
		s.addRule(plan.Institutions, slices.Concat(columns.institution, columns.turn)[0], name,
			cmp.Or(s.optionalName(columns.institution, "institution"), name), s.wholeNumber(columns.turn, "turn", "0"))
	}
	s.takeCap(program)
}

func (r *reader) readApplicantRules() {
	if s := r.open(plan.Families); s != nil {
		s.each(s.applicant, func() { s.takeFamily(s.applicantOfRow()) })
	}
	for _, name := range []plan.Name{plan.ApplicantCategories, plan.ApplicantMeasures} {
		if s := r.open(name); s != nil {
			s.readFacts()
		}
	}
}

func (s *scan) takeFamily(applicant int32) {
	if s.rules.family == nil || applicant == absent {
		return
	}
	family, together := s.optionalName(s.rules.family, "family"), s.boolean(s.rules.together, "together")
	name := s.applicants.List[applicant]
	if _, hasFamily := s.ruleRows[ruleKey{plan.Families, name}]; family != "" {
		s.addRule(plan.Families, s.rules.family[0], name, s.spellAsBefore(&s.policy.families, family), together)
	} else if together == "true" && !hasFamily {
		s.refusef(s.at(s.rules.family[0]), "%q is to be kept together with their family, which is blank; name it", name)
	}
}

// array formats strings as a Postgres array of text, with NULL for "".
func array(items []string) string {
	quoted := make([]string, len(items))
	for index, item := range items {
		if quoted[index] = "NULL"; item != "" {
			quoted[index] = `"` + arrayEscapes.Replace(item) + `"`
		}
	}
	return "{" + strings.Join(quoted, ",") + "}"
}

var arrayEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\x00", "")

// boolean returns a cell of yes or no as "true" or "false". A blank or a missing column gives "false".
func (s *scan) boolean(column []int, noun string) string {
	isYes, ok := spelling.YesOrNo(s.joined(column))
	if !ok {
		s.refusef(s.at(column[0]), "%s is %.40q; write yes or no, or leave it blank for no", noun, s.joined(column))
	}
	return strconv.FormatBool(isYes)
}

// wholeNumber returns the whole number in a cell, or ifBlank for a blank or a missing column.
func (s *scan) wholeNumber(column []int, noun, ifBlank string) string {
	if s.joined(column) == "" {
		return ifBlank
	}
	text := s.number(column[0], noun)
	if _, err := strconv.ParseInt(text, 10, 32); text != "" && err != nil {
		s.refusef(s.at(column[0]), "the %s is %.40s; give a whole number, or leave it blank", noun, s.joined(column))
	}
	return text
}
