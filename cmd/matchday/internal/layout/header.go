package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// A Role is what a column holds.
type Role string

const (
	applicant      Role = "applicant"
	program        Role = "program"
	capacity       Role = "capacity"
	lotteryNumber  Role = "lottery_number"
	applicantRank  Role = "applicant_rank"
	applicantScore Role = "applicant_score"
	programRank    Role = "program_rank"
	programScore   Role = "program_score"
)

const (
	applicantWords = `(applicant|student|pupil|child|candidate|resident|doctor|learner)s?`
	programWords   = `(program|programme|school|project|projectcent(er|re)|course|hospital|college|university|placement)s?`
	idWords        = `(id|code|number|no|nr)`
	rankWords      = `(rank|ranking|position|order|rankorder)`
	choiceWords    = `(choice|preference|pref|option|wish)`
	priorityWords  = `(priority|tier)(group|class|level|rank)?`
	scoreWords     = `(score|points|rating|marks?)`
)

// synonyms are tried in turn against a header's [key]. The first that fits a column decides.
var synonyms = map[Role][]*regexp.Regexp{
	applicant:      patterns(`applicant`, applicantWords+idWords, applicantWords, applicantWords+`(full)?name`, `id`, `(full|your)?name`, `(your)?email(address)?|username`),
	program:        patterns(`program`, programWords+idWords, programWords, programWords+`name`, `id|code`, `name`),
	capacity:       patterns(`capacity`, `(numberof|total|available|max|maximum)?(capacity|seats|places|spots|slots|quota|vacancies|spaces)(available)?`),
	lotteryNumber:  patterns(`lotterynumber`, `(lottery|draw|random|tiebreak|tiebreaker)(number|no|nr|position|order|rank)?`),
	applicantRank:  patterns(`applicantrank`, applicantWords+`(`+rankWords+`|`+choiceWords+`)`, `rank`, choiceWords+`(`+rankWords+`|number|no)?`, rankWords),
	applicantScore: patterns(`applicantscore`),
	programRank:    patterns(`programrank`, programWords+`(`+rankWords+`|`+priorityWords+`)`, priorityWords),
	programScore:   patterns(`programscore`, programWords+scoreWords),
}

// ownWords is how many of the synonyms of applicant, and of program, could not mean the other.
const ownWords = 4

// Where a file holds one side alone, any word for a rank or a score can only mean that side's.
var (
	anyRank  = patterns(`rank`, priorityWords+`|`+rankWords+`|`+choiceWords)
	anyScore = patterns(`score`, `(total|priority|test|exam)?`+scoreWords)
)

func patterns(sources ...string) (compiled []*regexp.Regexp) {
	for _, source := range sources {
		compiled = append(compiled, regexp.MustCompile(`^(?:`+source+`)$`))
	}
	return compiled
}

// key drops what people vary in a header: case, spacing, accents and punctuation.
func key(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(header))
}

const absent = -1

// A header is a row that may name the columns, and the meanings given to them so far.
type header struct {
	sheet.Row
	keys     []string
	named    map[Role]string
	used     map[int]bool
	meanings []string
	doubts   []string
}

var unitsSuffix = regexp.MustCompile(`(.)\s*\([^()]*\)$`)

func newHeader(row sheet.Row, named map[Role]string) *header {
	h := &header{Row: sheet.Row{Number: row.Number, Cells: slices.Clone(row.Cells)}, named: named, used: map[int]bool{}}
	for len(h.Cells) > 0 && h.Cells[len(h.Cells)-1] == "" {
		h.Cells = h.Cells[:len(h.Cells)-1]
	}
	for _, cell := range h.Cells {
		h.keys = append(h.keys, key(unitsSuffix.ReplaceAllString(cell, "$1")))
	}
	return h
}

// find gives a role the column that the user named for it, or else the one that its synonyms fit.
func (h *header) find(role Role) int {
	if column := h.findNamed(role); column != absent {
		return column
	}
	return h.findLike(role, synonyms[role])
}

func (h *header) findNamed(role Role) int {
	if h.named[role] == "" {
		return absent
	}
	return h.take(role, func(column int) bool { return key(h.Cells[column]) == key(h.named[role]) })
}

func (h *header) findLike(role Role, synonyms []*regexp.Regexp) int {
	for _, synonym := range synonyms {
		if column := h.take(role, func(column int) bool { return synonym.MatchString(h.keys[column]) && !h.isNamed(column) }); column != absent {
			return column
		}
	}
	return absent
}

func (h *header) isNamed(column int) bool {
	for _, name := range h.named {
		if key(name) == key(h.Cells[column]) {
			return true
		}
	}
	return false
}

func (h *header) take(role Role, fits func(column int) bool) int {
	found := absent
	for column := range h.Cells {
		switch {
		case h.used[column] || !fits(column):
		case found == absent:
			found = column
		default:
			h.doubt(found, column, role)
		}
	}
	if found != absent {
		h.use(found, role)
	}
	return found
}

func (h *header) doubt(column, rival int, role Role) {
	h.doubts = append(h.doubts, fmt.Sprintf("columns %s and %s could both be the %s; rename one, or choose with --column %[3]s=HEADER",
		h.label(column), h.label(rival), role))
}

func (h *header) doubtIfPresent(rivalKey string, column int, role Role) {
	if rival := slices.Index(h.keys, rivalKey); rival != absent && !h.used[rival] {
		h.doubt(column, rival, role)
	}
}

func (h *header) use(column int, role Role) {
	h.used[column] = true
	h.meanings = append(h.meanings, fmt.Sprintf("%s from %.40q", role, h.Text(column)))
}

func (h *header) label(column int) string {
	if h.Text(column) == "" {
		return sheet.ColumnName(column)
	}
	return fmt.Sprintf("%s (%.40s)", sheet.ColumnName(column), strings.Join(strings.Fields(h.Text(column)), " "))
}

// summary says what was taken from the columns, and which were not read.
func (h *header) summary() string {
	var ignored []string
	for column, cell := range h.Cells {
		if !h.used[column] && cell != "" {
			ignored = append(ignored, fmt.Sprintf("%.40q", cell))
		}
	}
	summary := strings.Join(h.meanings, ", ")
	if len(ignored) > 0 {
		summary += "; ignored " + abridge(ignored)
	}
	return summary
}

func abridge(items []string) string {
	const shown = 8
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
