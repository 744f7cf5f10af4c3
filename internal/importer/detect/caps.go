package detect

import (
	"fmt"
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

const staffWords = `(supervisor|staff|faculty|mentor|lecturer|employer|teacher)s?`

var (
	capTitles = spelling.Patterns(`(shared)?cap(name)?`, staffWords+`(name|`+idWords+`)?`)
	// loadTitle matches the title of a cap's seats on a program's row, such as "Supervisor load".
	loadTitle = spelling.Pattern(`(max|maximum)?(work)?load|(sharedcap|cap|` + staffWords + `)(max|maximum|total)?` +
		`((work)?load|limit|max|maximum|cap|` + seatWords + `)|max(imum)?(` + applicantWords + `)?per` + staffWords)
	capSeatsTitles = slices.Concat(spelling.Patterns(`seats`), capacityTitles, []*regexp.Regexp{loadTitle})
)

// detectCaps finds the columns that say which programs are under each shared cap, and how many seats each cap has.
func (d *detector) detectCaps() {
	members := d.draftOf(plan.Programs)
	if d.plan.Tables[plan.SharedCapPrograms] != nil {
		members = d.propose(plan.SharedCapPrograms, (*draft).asProgramsUnderCaps)
	}
	capSeats := d.plan.Tables[plan.SharedCaps]
	if members != nil && members.table.Cap == nil && capSeats != nil {
		candidates := members.free(func(c *column) bool { return d.isLinked(c, refOf(capSeats)) })
		if candidates == nil {
			candidates = members.titled(capTitles, anyColumn)
		}
		members.choose("cap", &members.table.Cap, candidates)
		d.log.Add(&members.found)
	}
	if members != nil && len(members.table.Cap) > 0 {
		members.eachRow(members.table.Cap, func(name string, _ sheet.Row) { d.caps.Add(name) })
		if capSeats == nil && members.table.CapSeats == nil {
			members.findCapSeats()
		}
	}
	if d.plan.Tables[plan.SharedCaps] != nil {
		d.propose(plan.SharedCaps, (*draft).asCaps)
	}
}

// findCapSeats looks for the caps' seats in a column of the programs, or else on the only unread sheet that has a
// number for each cap.
func (d *draft) findCapSeats() {
	sheets := d.sheetsOfCapSeats(d.given(d.table.Cap))
	switch {
	case d.name == plan.Programs && d.findTitled("cap_seats", &d.table.CapSeats, []*regexp.Regexp{loadTitle}):
		d.log.Add(&d.found)
	case len(sheets) == 1:
		d.put(plan.SharedCaps, sheets[0])
	case len(sheets) > 1:
		d.askForTable(plan.SharedCaps, sheets)
	}
}

// sheetsOfCapSeats returns the unread sheets that could give a number of seats for each name in a column: they share
// those names, have a numeric column, and name no applicant.
func (d *detector) sheetsOfCapSeats(names *column) []sheetRef {
	return filter(d.unread(), func(at sheetRef) bool {
		s, err := d.trySample(at)
		return err == nil && d.isLinked(names, at) &&
			slices.ContainsFunc(s.likeliestGrid().columns, (*column).isNumeric) &&
			!s.hasCell(func(cell string) bool { return isDistinctive(cell) && d.isApplicant(cell) })
	})
}

func (d *draft) asProgramsUnderCaps() bool {
	return d.findTitled("cap", &d.table.Cap, capTitles) && d.findProgram() != nil
}

func (d *draft) asCaps() bool {
	t := d.table
	if t.Cap == nil {
		hasCaps := func(c *column) bool { return c.mostly(d.caps.Has) && (c.mostly(isDistinctive) || c.index == 0) }
		candidates := d.free(hasCaps)
		if candidates == nil {
			candidates = d.titled(slices.Concat(capTitles, spelling.Patterns(`name|id`)), anyColumn)
		}
		if parts := d.nameParts(); parts != nil && hasCaps(join(parts)) {
			d.assign(&t.Cap, parts...)
		} else if d.choose("cap", &t.Cap, candidates) == nil {
			return false
		}
	}
	if numbers := d.free((*column).isNumeric); !d.findTitled("seats", &t.Seats, capSeatsTitles) && d.trustsCells {
		d.choose("seats", &t.Seats, numbers)
	}
	return len(t.Cap) > 0 && len(t.Seats) > 0
}

// askIfCap asks whether an unread column of the programs names shared caps, if another column or sheet seems to give
// seats for its names. It reports whether it asked.
func (d *draft) askIfCap(c *column) (isAsked bool) {
	if d.table.Cap != nil || d.plan.Tables[plan.SharedCapPrograms] != nil || c.isTitled(loadTitle) {
		return false
	}
	where := ""
	capSeats := d.free(func(other *column) bool { return other.isTitled(loadTitle) && other.isNumeric() })
	if sheets := d.sheetsOfCapSeats(c); sheets != nil {
		where, d.claimed = fmt.Sprintf("%.60q", sheets[0]), append(d.claimed, sheets...)
	} else if capSeats != nil && slices.ContainsFunc(capTitles, c.isTitled) {
		where = "column " + d.header.Label(capSeats[0].index)
	}
	if where != "" {
		answers := []plan.Answer{
			plan.Give("cap", d.names(c), "yes, the programs under each name share that many seats"),
			plan.Give("ignore", d.names(c), "no"),
		}
		d.askf(answers,
			"%s gives a number for each name in column %s. "+
				"Is that the most that each can take across all its programs?",
			where, d.header.Label(c.index))
	}
	return where != ""
}
