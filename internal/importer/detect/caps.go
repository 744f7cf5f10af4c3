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
	// loadTitle heads a cap's seats where they stand beside a program's own.
	loadTitle = spelling.Pattern(`(max|maximum)?(work)?load|(sharedcap|cap|` + staffWords + `)(max|maximum|total)?` +
		`((work)?load|limit|max|maximum|cap|` + seatWords + `)|max(imum)?(` + applicantWords + `)?per` + staffWords)
	capSeatsTitles = slices.Concat(spelling.Patterns(`seats`), capacityTitles, []*regexp.Regexp{loadTitle})
)

// detectCaps finds which programs are under each shared cap, and how many each cap takes.
func (d *detector) detectCaps() {
	host := d.draftOf(plan.Programs)
	if d.plan.Tables[plan.SharedCapPrograms] != nil {
		host = d.propose(plan.SharedCapPrograms, (*draft).asProgramsUnderCaps)
	}
	loads := d.plan.Tables[plan.SharedCaps]
	if host != nil && host.table.Cap == nil && loads != nil {
		candidates := host.free(func(c *column) bool { return d.isJoined(c, place{loads.File, loads.Sheet}) })
		if candidates == nil {
			candidates = host.titled(capTitles, anyColumn)
		}
		host.choose("cap", &host.table.Cap, candidates)
		d.log.Add(&host.found)
	}
	if host != nil && len(host.table.Cap) > 0 {
		host.eachRow(host.table.Cap, func(name string, _ sheet.Row) { d.caps.Add(name) })
		if loads == nil && host.table.CapSeats == nil {
			host.findLoads()
		}
	}
	if d.plan.Tables[plan.SharedCaps] != nil {
		d.propose(plan.SharedCaps, (*draft).asCaps)
	}
}

// findLoads looks for the caps' seats in a column beside them, or in the only other table that names the caps.
func (d *draft) findLoads() {
	tables := d.tablesOfLoads(d.given(d.table.Cap))
	switch {
	case d.name == plan.Programs && d.findTitled("cap_seats", &d.table.CapSeats, []*regexp.Regexp{loadTitle}):
		d.log.Add(&d.found)
	case len(tables) == 1:
		d.put(plan.SharedCaps, tables[0])
	case len(tables) > 1:
		d.askForTable(plan.SharedCaps, tables)
	}
}

// tablesOfLoads returns the unread tables that have a row and a number for each name in a column of the programs.
func (d *detector) tablesOfLoads(names *column) []place {
	return filter(d.unread(), func(at place) bool {
		s, err := d.trySample(at)
		return err == nil && d.isJoined(names, at) && slices.ContainsFunc(s.plainGrid().columns, (*column).isNumeric) &&
			!s.names(func(cell string) bool { return isTelling(cell) && d.isApplicant(cell) })
	})
}

func (d *draft) asProgramsUnderCaps() bool {
	return d.findTitled("cap", &d.table.Cap, capTitles) && d.findProgram() != nil
}

func (d *draft) asCaps() bool {
	t := d.table
	if t.Cap == nil {
		holdsCaps := func(c *column) bool { return c.holds(d.caps.Has) && (c.holds(isTelling) || c.index == 0) }
		candidates := d.free(holdsCaps)
		if candidates == nil {
			candidates = d.titled(slices.Concat(capTitles, spelling.Patterns(`name|id`)), anyColumn)
		}
		if parts := d.nameParts(); parts != nil && holdsCaps(join(parts)) {
			d.assign(&t.Cap, parts...)
		} else if d.choose("cap", &t.Cap, candidates) == nil {
			return false
		}
	}
	if numbers := d.free((*column).isNumeric); !d.findTitled("seats", &t.Seats, capSeatsTitles) && d.isLoose {
		d.choose("seats", &t.Seats, numbers)
	}
	return len(t.Cap) > 0 && len(t.Seats) > 0
}

// doubtCap asks about a column of the programs that has loads beside it or in another table.
func (d *draft) doubtCap(c *column) (isAsked bool) {
	if d.table.Cap != nil || d.plan.Tables[plan.SharedCapPrograms] != nil || c.isTitled(loadTitle) {
		return false
	}
	where := ""
	loads := d.free(func(other *column) bool { return other.isTitled(loadTitle) && other.isNumeric() })
	if tables := d.tablesOfLoads(c); tables != nil {
		where, d.claimed = fmt.Sprintf("%.60q", tables[0]), append(d.claimed, tables...)
	} else if loads != nil && slices.ContainsFunc(capTitles, c.isTitled) {
		where = "column " + d.header.Label(loads[0].index)
	}
	if where != "" {
		d.askf([]plan.Answer{
			plan.Give("cap", d.names(c), "yes, all the programs of one share that many seats"),
			plan.Give("ignore", d.names(c), "no"),
		}, "%s gives a number for each name in column %s. Is that the most that each can take in all?",
			where, d.header.Label(c.index))
	}
	return where != ""
}
