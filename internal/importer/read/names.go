package read

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

const maxNameLength = 200

var (
	spreadsheetError = regexp.MustCompile(`^#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)$`)
	shortenedID      = regexp.MustCompile(`^\d[.,]\d+[Ee]\+\d\d$`)
)

func isUnprintable(r rune) bool {
	return unicode.IsControl(r) && r != '\t' && r != '\n' || r == utf8.RuneError
}

// checkName returns the name that some text stands for, or "" after recording a problem.
func (s *scan) checkName(text string, at cellPlace, role string) string {
	name := spelling.PlainID(text)
	switch {
	case name == "":
		s.refusef(at, "the %s is blank; fill it in, or delete the row", role)
	case len(name) > maxNameLength && utf8.RuneCountInString(name) > maxNameLength:
		s.refusef(at, "the %s %.40q has %d characters, and the limit is %d; shorten it",
			role, name, utf8.RuneCountInString(name), maxNameLength)
	case strings.ContainsFunc(name, isUnprintable):
		s.refusef(at, "the %s %q has a control character, or one lost to a wrong encoding; "+
			"type it again, or see --encoding", role, name)
	case name[0] == '#' && spreadsheetError.MatchString(name):
		s.refusef(at, "the %s is the spreadsheet error %s; mend the formula", role, name)
	case name[0] <= '9' && len(name) > 6 && shortenedID.MatchString(name):
		s.refusef(at, "the %s %s is an id that a spreadsheet has shortened; "+
			"format the column as text, and enter the ids again", role, name)
	case at.row == s.row.Number && s.isUnwantedDate(at.column, role):
	default:
		if len(name) != len(text) && !s.numbers.sawPointedID {
			s.numbers.sawPointedID = true
			s.Notef("%s: ids such as %q are read as %q", s.Place, text, name)
		}
		return name
	}
	return ""
}

func (s *scan) isUnwantedDate(column int, role string) bool {
	if s.table.Dates == plan.Read || !s.row.IsDate(column) {
		return false
	}
	s.askOfSheet(s.at(column), fmt.Sprintf("the %s is the date or time %.40q. If a spreadsheet made that of what "+
		"was typed, type it again in a cell formatted as text. Or is a date meant?", role, s.row.Text(column)),
		plan.Say("dates", plan.Read, "a name is as shown, and an earlier date is a lower number"))
	return true
}

// programNamed returns a program's id, or absent after recording a problem.
func (s *scan) programNamed(text string, at cellPlace) int32 {
	if id, known := s.programs.Exact(text); known {
		return id
	}
	name := s.checkName(text, at, "program")
	if id, known := s.programs.Similar(name); known {
		if s.programs.List[id] != name {
			s.tally("a program is found in another case or spacing, or by its alias", name)
		}
		return id
	}
	if name != "" {
		mend := "add it there, or correct the name"
		if !s.IsFull() {
			if near := spelling.Nearest(name, s.programs.List); near != "" {
				mend = fmt.Sprintf("did you mean %q?", near)
			}
		}
		s.refusef(at, "program %q is not among the programs; %s", name, mend)
	}
	return absent
}

// applicantNamed returns an applicant's id, or absent after recording a problem.
func (s *scan) applicantNamed(text string, at cellPlace) int32 {
	if id, known := s.applicants.Exact(text); known {
		return id
	}
	name := s.checkName(text, at, "applicant")
	if name == "" {
		return absent
	}
	if id, known := s.applicants.Similar(name); known {
		if other := s.applicants.List[id]; other == name || s.isSame(name, other, at) {
			return id
		}
	}
	if twin := s.applicants.paddedTwin(name); twin != "" {
		s.refusef(at, "applicant %q is written %q in another file; "+
			"a spreadsheet may have dropped leading zeros, so write the id alike in both", name, twin)
		return absent
	}
	return s.applicants.add(name)
}

// isSame reports whether two names that differ only in case or spacing are one.
func (s *scan) isSame(name, other string, at cellPlace) bool {
	switch s.plan.SimilarNames {
	case plan.Same:
		s.tally("a name is taken for one in another case or spacing", name)
	case plan.Different:
	default:
		s.Ask("", fmt.Sprintf("%s: %q differs from %q only in case or spacing. Are such names the same?",
			s.spell(at), name, other),
			plan.Say("similar_names", plan.Same, "yes, as first written"),
			plan.Say("similar_names", plan.Different, "no"))
	}
	return s.plan.SimilarNames == plan.Same
}

func (s *scan) applicantOfRow() int32 {
	return s.applicantNamed(s.joined(s.applicant), s.at(s.applicant[0]))
}

func (s *scan) programOfRow() int32 { return s.programNamed(s.joined(s.program), s.at(s.program[0])) }

// isNoChoice reports whether a cell is blank or says so, where one of these names could be.
func (s *scan) isNoChoice(text string, names *spelling.Names) bool {
	if _, known := names.Exact(text); known || text == "" {
		return !known
	}
	if (text == "0" && names == &s.programs || spelling.IsPlaceholder(text)) && !names.Has(text) {
		s.tally("a cell is read as no choice", text)
		return true
	}
	return false
}
