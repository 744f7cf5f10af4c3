package query

// A Group is a priority group.
type Group struct {
	Position, Name      string
	Categories, OrderBy []string
}

// Groups returns a program's own priority groups. If program is "", it returns the groups for all programs that have
// none of their own.
func (t *Tx) Groups(round, program string) Rows[Group] {
	return rows[Group](t, `
		SELECT position::text, name, categories, order_by FROM matchday.priority_groups g
		WHERE round = $1 AND coalesce(program, '') = $2 ORDER BY g.position`, round, program)
}

// ProgramsWithGroups returns the programs that have priority groups of their own.
func (t *Tx) ProgramsWithGroups(round string) Rows[Program] {
	return rows[Program](t, `
		SELECT DISTINCT program FROM matchday.priority_groups WHERE round = $1 AND program IS NOT NULL
		ORDER BY 1`, round)
}

// HasRanks reports whether a program ranks by a list of its own. If program is "", it reports whether any does.
func (t *Tx) HasRanks(round, program string) bool {
	if program == "" {
		return value[bool](t, `SELECT EXISTS (SELECT FROM matchday.program_preferences WHERE round = $1)`, round)
	}
	return value[bool](t,
		`SELECT EXISTS (SELECT FROM matchday.program_preferences WHERE (round, program) = ($1, $2))`, round, program)
}

// Measures returns a row for each measure: its name, its unit and whether more is better.
func (t *Tx) Measures(round string) Grid {
	return t.grid(`SELECT ARRAY[measure, coalesce(unit, '') COLLATE "C", higher_is_better::text] FROM matchday.measures
		WHERE round = $1 ORDER BY measure`, round)
}

// SetPolicy replaces the groups that [Tx.Groups] returns, and the round's measures.
func (t *Tx) SetPolicy(round, program string, groups []Group, measures Grid) {
	t.exec(`DELETE FROM matchday.priority_groups WHERE round = $1 AND coalesce(program, '') = $2`, round, program)
	for _, g := range groups {
		t.exec(`INSERT INTO matchday.priority_groups VALUES ($1, nullif($2, ''), $3::text::integer, $4, $5, $6)`,
			round, program, g.Position, g.Name, g.Categories, g.OrderBy)
	}
	t.exec(`DELETE FROM matchday.measures WHERE round = $1`, round)
	t.exec(`INSERT INTO matchday.measures SELECT $1, measure, nullif(unit, ''), higher::boolean
		FROM unnest($2::text[], $3::text[], $4::text[]) AS typed (measure, unit, higher)`,
		round, measures.column(0), measures.column(1), measures.column(2))
}
