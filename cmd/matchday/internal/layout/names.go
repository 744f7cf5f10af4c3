package layout

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const maxNameLength = 200

// names numbers the applicants, or the programs, in order of first mention.
type names struct {
	ids  map[string]int32
	list []string
	// unpadded finds "007" from "7", among the names known at the last indexPadding.
	unpadded map[string]string
	// folded finds a name in lower case, or absent if several share it. It is made when first needed.
	folded map[string]int32
}

func (n *names) add(name string) (id int32, isNew bool) {
	if id, known := n.ids[name]; known {
		return id, false
	}
	if n.ids == nil {
		n.ids = map[string]int32{}
	}
	id, name = int32(len(n.list)), strings.Clone(name) // a cell would keep its whole row in memory
	n.ids[name], n.list = id, append(n.list, name)
	return id, true
}

// headed returns the name that a header stands for. Headers, unlike cells, may be in any case.
func (n *names) headed(header string) (id int32, known bool) {
	if id, known := n.ids[header]; known {
		return id, true
	}
	if n.folded == nil {
		n.folded = map[string]int32{}
		for id, name := range n.list {
			if _, shared := n.folded[strings.ToLower(name)]; shared {
				id = absent
			}
			n.folded[strings.ToLower(name)] = int32(id)
		}
	}
	id, known = n.folded[strings.ToLower(header)]
	return id, known && id != absent
}

func (n *names) indexPadding() {
	n.unpadded = map[string]string{}
	for _, known := range n.list {
		if isDigits(known) {
			n.unpadded[strings.TrimLeft(known, "0")] = known
		}
	}
}

// paddedTwin returns a known id that differs from this one only in leading zeros, or "".
func (n *names) paddedTwin(name string) string { return n.unpadded[strings.TrimLeft(name, "0")] }

// nearest returns the known name that this one is likely a misspelling of, or "".
func (n *names) nearest(name string) string {
	best, wanted := n.paddedTwin(name), key(name)
	if best != "" {
		return best
	}
	least := min(len(wanted)/2, 3) + 1
	for _, known := range n.list {
		if candidate := key(known); max(len(candidate)-len(wanted), len(wanted)-len(candidate)) < least {
			if distance := levenshtein.ComputeDistance(wanted, candidate); distance < least {
				best, least = known, distance
			}
		}
	}
	return best
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// plainID undoes a spreadsheet's habit of writing the id 1 as 1.0.
func plainID(name string) string {
	if mark := strings.IndexAny(name, ".,"); mark > 0 && isDigits(name[:mark]) && (name[mark+1:] == "0" || name[mark+1:] == "00") {
		return name[:mark]
	}
	return name
}

var (
	spreadsheetError = regexp.MustCompile(`^#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)$`)
	shortenedID      = regexp.MustCompile(`^\d[.,]\d+[Ee]\+\d\d$`)
	totalsLabel      = regexp.MustCompile(`(?i)^(grand |sub)?totals?:?$`)
)

func isUnprintable(r rune) bool {
	return unicode.IsControl(r) && r != '\t' && r != '\n' || r == utf8.RuneError
}

// name returns the name in a cell, or "" after recording a problem.
func (s *scan) name(column int, role Role) string {
	name := plainID(s.row.Text(column))
	switch {
	case name == "":
		s.refusef(column, "the %s is blank; fill it in, or delete the row", role)
	case len(name) > maxNameLength && utf8.RuneCountInString(name) > maxNameLength:
		s.refusef(column, "the %s %.40q has %d characters, and the limit is %d; shorten it", role, name, utf8.RuneCountInString(name), maxNameLength)
	case strings.ContainsFunc(name, isUnprintable):
		s.refusef(column, "the %s %q has a control character, or one lost to a wrong encoding; type it again, or see --encoding", role, name)
	case name[0] == '#' && spreadsheetError.MatchString(name):
		s.refusef(column, "the %s is the spreadsheet error %s; mend the formula", role, name)
	case name[0] <= '9' && len(name) > 6 && shortenedID.MatchString(name):
		s.refusef(column, "the %s %s is an id that a spreadsheet has shortened; format the column as text, and enter the ids again", role, name)
	case role == applicant && strings.ContainsAny(name[:1], "gstGST") && totalsLabel.MatchString(name):
		s.refusef(column, "%q looks like a row of totals, not an applicant; delete the row", name)
	default:
		if len(name) != len(s.row.Text(column)) && !s.numbers.sawPointedID {
			s.numbers.sawPointedID = true
			s.notef("%s: ids such as %q are read as %q", s.Place, s.row.Text(column), name)
		}
		return name
	}
	return ""
}

// programIn returns the id of the program in a cell, or absent after recording a problem.
func (s *scan) programIn(column int) int32 {
	name := s.name(column, program)
	id, known := s.programs.ids[name]
	if known {
		return id
	}
	if name != "" {
		s.refusef(column, "%s", s.unknownProgram(name))
	}
	return absent
}

func (s *scan) unknownProgram(name string) string {
	mend := "add it there, or correct the name"
	if !s.problems.isFull() {
		if near := s.programs.nearest(name); near != "" {
			mend = fmt.Sprintf("did you mean %q?", near)
		}
	}
	return fmt.Sprintf("program %q is not among the programs; %s", name, mend)
}

// applicantIn returns the id of the applicant in a cell, or absent after recording a problem.
func (s *scan) applicantIn(column int) int32 {
	name := s.name(column, applicant)
	if name == "" {
		return absent
	}
	if id, known := s.applicants.ids[name]; known {
		return id
	}
	if twin := s.applicants.paddedTwin(name); twin != "" {
		s.refusef(column, "applicant %q is written %q in another file; a spreadsheet may have dropped leading zeros, so write the id alike in both", name, twin)
		return absent
	}
	id, _ := s.applicants.add(name)
	return id
}
