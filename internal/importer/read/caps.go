package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// caps has the names of the shared caps, and the programs under each.
type caps struct {
	spelling.Names
	programsOf map[string][]int32
	// firstNamedAt has, for each cap, the place of the first cell that puts a program under it.
	firstNamedAt map[string]string
	// asProgram is set only while the priorities are read. It maps the temporary program id that withPrograms gave a
	// cap to the programs under that cap.
	asProgram map[int32][]int32
}

func (c *caps) put(program int32, under, place string) {
	if c.programsOf == nil {
		c.programsOf, c.firstNamedAt = map[string][]int32{}, map[string]string{}
	}
	if c.programsOf[under] = append(c.programsOf[under], program); c.firstNamedAt[under] == "" {
		c.firstNamedAt[under] = place
	}
}

// withPrograms returns the programs' names with the caps' names added, so that a list of priorities can name a cap in
// place of a program. If a cap and a program share a name, it means the program.
func (c *caps) withPrograms(programs spelling.Names) spelling.Names {
	if len(c.List) == 0 {
		return programs
	}
	both := programs.Clone()
	c.asProgram = map[int32][]int32{}
	for _, name := range c.List {
		if !programs.Has(name) {
			id, _ := both.Add(name)
			c.asProgram[id] = append([]int32{}, c.programsOf[name]...)
		}
	}
	return both
}

// programsUnder returns the programs under the cap that has this temporary program id, or nil if the id is a real
// program's.
func (c *caps) programsUnder(program int32) []int32 { return c.asProgram[program] }

func (r *reader) readSharedCaps() {
	s := r.open(plan.SharedCaps)
	if s == nil {
		return
	}
	named, seats := s.rules.sharedCap, s.find(s.table.Seats)
	s.each(named, func() {
		if name := s.checkName(s.joined(named), s.at(named[0]), "cap"); name != "" {
			s.takeCapSeats(s.spellAsBefore(&s.caps.Names, name), seats[0])
		}
	})
}

func (s *scan) takeCapSeats(name string, column int) {
	s.addRule(plan.SharedCaps, column, name, s.seatsAsText(column, "number of seats"))
}

// takeCap puts a program under the cap that its row names, if any, and reads the cap's seats if the row has them.
func (s *scan) takeCap(program int32) {
	name := s.optionalName(s.rules.sharedCap, "cap")
	if name == "" {
		return
	}
	name, column := s.spellAsBefore(&s.caps.Names, name), s.rules.sharedCap[0]
	if s.addRule(plan.SharedCapPrograms, column, s.programs.List[program], name) {
		s.caps.put(program, name, s.placeOf(s.at(column)))
	}
	if s.isGiven(s.rules.capSeats) {
		s.takeCapSeats(name, s.rules.capSeats[0])
	}
}

// refuseCapsWithoutSeats refuses each cap that has programs under it but no number of seats.
func (r *reader) refuseCapsWithoutSeats() {
	var given []string
	for _, row := range r.deferred[plan.SharedCaps] {
		given = append(given, row[0])
	}
	for _, name := range r.caps.List {
		if _, hasSeats := r.ruleRows[ruleKey{plan.SharedCaps, name}]; hasSeats || r.Stopped {
			continue
		}
		mend := "add it to the table of shared caps, or give its seats in a column that the plan names as cap_seats"
		if near := spelling.Nearest(name, given); near != "" {
			mend = fmt.Sprintf("did you mean %q?", near)
		}
		r.Refusef("%s: nothing says how many %q can take across all its programs; %s",
			r.caps.firstNamedAt[name], name, mend)
	}
}
