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

// problemWithName says why some text cannot be a name and how to fix it, as the end of a sentence. It returns "" for a
// valid name.
func problemWithName(name string) string {
	switch {
	case name == "":
		return "is blank; fill it in, or delete the row"
	case len(name) > maxNameLength && utf8.RuneCountInString(name) > maxNameLength:
		return fmt.Sprintf("%.40q has %d characters, and the limit is %d; shorten it",
			name, utf8.RuneCountInString(name), maxNameLength)
	case strings.ContainsFunc(name, isUnprintable):
		return fmt.Sprintf(
			"%q has a control character, or one lost to a wrong encoding; type it again, or save the file as UTF-8",
			name)
	case name[0] == '#' && spreadsheetError.MatchString(name):
		return fmt.Sprintf("is the spreadsheet error %s; mend the formula", name)
	case name[0] <= '9' && len(name) > 6 && shortenedID.MatchString(name):
		return name + " is an id that a spreadsheet has shortened; format the column as text, and enter the ids again"
	}
	return ""
}

// checkName returns the name that a cell's text stands for, or "" after recording a problem. noun says in messages what
// is being named, such as "program".
func (s *scan) checkName(text string, at cellPlace, noun string) string {
	name := spelling.PlainID(text)
	if problem := problemWithName(name); problem != "" {
		s.refusef(at, "the %s %s", noun, problem)
		return ""
	}
	if at.row == s.row.Number && s.isUnwantedDate(at.column, noun) {
		return ""
	}
	if len(name) != len(text) && !s.numbers.sawPointedID {
		s.numbers.sawPointedID = true
		s.Notef("%s: ids such as %q are read as %q", s.Place, text, name)
	}
	return name
}

// isUnwantedDate reports whether a cell is a date that the plan does not allow, and if so asks about it. Spreadsheets
// turn entries such as 1-2 into dates.
func (s *scan) isUnwantedDate(column int, noun string) bool {
	if s.table.Dates == plan.Read || !s.row.IsDate(column) {
		return false
	}
	question := fmt.Sprintf(
		"the %s is the date or time %.40q. "+
			"If a spreadsheet turned what was typed into a date, type it again in a cell formatted as text. "+
			"Or is a date meant?",
		noun, s.row.Text(column))
	s.askOfSheet(s.at(column), question,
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
			s.tally("a program is found in another spelling, or by its alias", name)
		}
		return id
	}
	if name != "" {
		mend := "add it there, or correct the name"
		if s.name == plan.ApplicantPreferences {
			mend += ". If it stands for a blank, add it to no_choice in the plan"
		}
		if !s.IsFull() {
			if near := spelling.Nearest(name, s.programs.List); near != "" {
				mend = fmt.Sprintf("did you mean %q?", near)
			}
		}
		s.refusef(at, "program %q is not among the programs; %s", name, mend)
	}
	return absent
}

// applicantNamed returns an applicant's id, and adds the applicant if the name is new. It returns absent after
// recording a problem.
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
		s.refusef(at,
			"applicant %q is written %q in another file; "+
				"a spreadsheet may have dropped leading zeros, so write the id alike in both",
			name, twin)
		return absent
	}
	return s.applicants.add(name)
}

// isSame reports whether the plan treats two names that differ only in case or spacing as the same. If the plan does
// not say, it asks.
func (s *scan) isSame(name, other string, at cellPlace) bool {
	switch s.plan.SimilarNames {
	case plan.Same:
		s.tally("a name is taken for one in another case or spacing", name)
	case plan.Different:
	default:
		question := fmt.Sprintf(
			"%s: %q differs from %q only in case or spacing. Are such names the same?", s.placeOf(at), name, other)
		s.Ask("", question,
			plan.Say("similar_names", plan.Same, "yes, as first written"),
			plan.Say("similar_names", plan.Different, "no"))
	}
	return s.plan.SimilarNames == plan.Same
}

func (s *scan) applicantOfRow() int32 {
	return s.applicantNamed(s.joined(s.applicant), s.at(s.applicant[0]))
}

func (s *scan) programOfRow() int32 { return s.programNamed(s.joined(s.program), s.at(s.program[0])) }

// isNoChoice reports whether a cell that should have one of the given names is blank, or has a word for a blank such as
// "N/A". A word that is itself one of the names counts as that name.
func (s *scan) isNoChoice(text string, names *spelling.Names) bool {
	if _, known := names.Exact(text); known || text == "" {
		return !known
	}
	meansBlank := text == "0" && names == &s.programs || spelling.IsNoChoice(text) || s.plan.SaysNoChoice(text)
	if meansBlank && !names.Has(text) {
		s.tally("a cell is read as no choice", text)
		return true
	}
	return false
}

// saysBlank reports whether a cell that should have a number has a word for a blank instead.
func (s *scan) saysBlank(text string) bool {
	return spelling.IsPlaceholder(text) || s.plan.SaysNoChoice(text)
}

// spellAsBefore returns the earlier spelling of a name, if names has one that differs only in case or spacing and the
// plan does not keep such names apart. Otherwise it adds the name and returns it.
func (s *scan) spellAsBefore(names *spelling.Names, name string) string {
	id, known := names.Alike(name)
	if !known || s.plan.SimilarNames == plan.Different {
		id, _ = names.Add(name)
	} else if names.List[id] != name {
		s.tally("a name is taken for one in another case or spacing", name)
	}
	return names.List[id]
}
