package query

// ProgramInput is what a form can change of a program. A row of Reserves has the category, seats, on_top, exclusive and
// position of a reserve.
type ProgramInput struct {
	Capacity, Minimum, CapSeats string
	Reserves                    Grid `db:"-"`
}

// ProgramInput returns nil if the round's input has no such program.
func (t *Tx) ProgramInput(round, program string) *ProgramInput {
	found := rows[ProgramInput](t, `
		SELECT capacity::text, coalesce(minimum::text, ''), coalesce(seats::text, '')
		FROM matchday.programs LEFT JOIN matchday.minimum_intakes USING (round, program)
		LEFT JOIN matchday.shared_cap_programs USING (round, program) LEFT JOIN matchday.shared_caps USING (round, cap)
		WHERE (round, program) = ($1, $2)`, round, program).first()
	if found != nil {
		found.Reserves = t.grid(`
			SELECT ARRAY[category, seats::text, on_top::text, exclusive::text, position::text] FROM matchday.reserves
			WHERE (round, program) = ($1, $2) ORDER BY on_top, position, category`, round, program)
	}
	return found
}

// SetProgramInput replaces a program's capacity, minimum and reserves. It sets the seats of the program's shared cap
// too, unless CapSeats is blank.
func (t *Tx) SetProgramInput(round, program string, in ProgramInput) {
	const whereProgram = ` WHERE (round, program) = ($1, $2)`
	t.exec(`UPDATE matchday.programs SET capacity = $3::text::integer`+whereProgram, round, program, in.Capacity)
	t.exec(`DELETE FROM matchday.minimum_intakes`+whereProgram, round, program)
	t.exec(`INSERT INTO matchday.minimum_intakes SELECT $1, $2, nullif($3, '')::integer WHERE $3 <> ''`,
		round, program, in.Minimum)
	t.exec(`UPDATE matchday.shared_caps SET seats = nullif($3, '')::integer
		WHERE round = $1 AND $3 <> '' AND cap = (SELECT cap FROM matchday.shared_cap_programs`+whereProgram+`)`,
		round, program, in.CapSeats)
	t.exec(`DELETE FROM matchday.reserves`+whereProgram, round, program)
	g := in.Reserves
	t.exec(`
		INSERT INTO matchday.reserves (round, program, category, seats, on_top, exclusive, position)
		SELECT $1, $2, category, seats::integer, on_top::boolean, exclusive::boolean,
		       coalesce(nullif(position, '')::integer, 0)
		FROM unnest($3::text[], $4::text[], $5::text[], $6::text[], $7::text[])
		     AS typed (category, seats, on_top, exclusive, position)`,
		round, program, g.column(0), g.column(1), g.column(2), g.column(3), g.column(4))
}
