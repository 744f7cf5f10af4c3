package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// caps are the shared caps, and the programs under each.
type caps struct {
	spelling.Names
	programsOf map[string][]int32
	// firstNamedAt says where a program first names each.
	firstNamedAt map[string]string
	// asProgram has the programs under each cap that stands among them while the priorities are read.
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

// besidePrograms returns the programs, followed by each cap whose name is not one of theirs.
func (c *caps) besidePrograms(programs spelling.Names) spelling.Names {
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

// standingFor returns nil for a program that is no cap.
func (c *caps) standingFor(program int32) []int32 { return c.asProgram[program] }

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

func (s *scan) takeCap(program int32) {
	name := s.optionalName(s.rules.sharedCap, "cap")
	if name == "" {
		return
	}
	name, column := s.spellAsBefore(&s.caps.Names, name), s.rules.sharedCap[0]
	if s.addRule(plan.SharedCapPrograms, column, s.programs.List[program], name) {
		s.caps.put(program, name, s.spell(s.at(column)))
	}
	if s.isGiven(s.rules.capSeats) {
		s.takeCapSeats(name, s.rules.capSeats[0])
	}
}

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
		r.Refusef("%s: nothing says how many %q can take in all; %s", r.caps.firstNamedAt[name], name, mend)
	}
}
