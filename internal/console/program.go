package console

import "example.com/matchday/internal/console/query"

type programPage struct {
	Name, Reserve string
	Seats         *query.Seats
	Reserves      []query.Reserve
	Holders       list[query.Holder]
	Waiting       list[query.WaitlistEntry]
	Cap           *query.Cap
	Closure       *query.Closure
	Input         editable[*query.ProgramInput]
	// Groups are the priority groups by which the program ranks, if any.
	Groups []query.Group
}

var reservesGrid = grid{"reserve", "Reserves", []gridColumn{
	{Label: "Category"}, {Label: "Seats", kind: wholeNumber, isRequired: true},
	{Label: "Kind", Options: []option{{"false", "A minimum"}, {"true", "On top"}}},
	{Label: "If unfilled", Options: []option{{"false", "Open to all"}, {"true", "Stay empty"}}},
	{Label: "Order", kind: wholeNumber},
}}

// ReservesGrid gives the template the layout of the form's grid.
func (programPage) ReservesGrid() grid { return reservesGrid }

func readProgram(v *visit) (p programPage) {
	round := v.Param("round")
	p.Name, p.Reserve = v.Param("program"), v.Param("reserve")
	if v.Title = p.Name; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		p.Holders = paged(v, "holders", v.db.PublishedHolders(round, p.Name))
		return p
	}
	if p.Seats = v.db.SeatsAt(round, p.Name); p.Seats == nil {
		v.notFoundf("round %.200q has no program %.200q", round, p.Name)
	}
	p.Reserves = v.db.Reserves(round, p.Name).All()
	p.Holders = paged(v, "holders", v.db.Holders(round, p.Name, p.Reserve))
	p.Waiting = paged(v, "waiting", v.db.Waiting(round, p.Name, p.Reserve))
	p.Cap, p.Closure = v.db.CapOver(round, p.Name), v.db.ClosureOf(round, p.Name)
	p.Input = editableOf(v.db.ProgramInput(round, p.Name))
	if p.Groups = v.db.Groups(round, p.Name).All(); len(p.Groups) == 0 && !v.db.HasRanks(round, p.Name) {
		p.Groups = v.db.Groups(round, "").All()
	}
	return p
}

var editProgram = form{"edit_program", func(f *postedForm) (string, string) {
	round, program := f.Param("round"), f.Param("program")
	beginEdit(f, func() *query.ProgramInput { return f.db.ProgramInput(round, program) })
	in := query.ProgramInput{
		Capacity: f.check("the number of seats", f.name("capacity"), wholeNumber),
		Minimum:  f.check("the minimum", f.name("minimum"), wholeNumber),
		CapSeats: f.check("the cap's number of seats", f.name("cap_seats"), wholeNumber),
		Reserves: f.rowsOf(reservesGrid, 0),
	}
	if in.Capacity == "" {
		f.refusef("the number of seats is blank; give a number, which may be 0")
	}
	return f.save(func() { f.db.SetProgramInput(round, program, in) }, func(finding query.Finding) bool {
		return finding.Program == program && finding.Applicant == ""
	}), programLink(round, program)
}}
