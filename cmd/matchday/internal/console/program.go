package console

type programPage struct {
	Name, Reserve string
	Seats         *seats
	Reserves      []reserve
	Holders       list[holder]
	Waiting       list[waiter]
}

type reserve struct {
	Category                                string
	IsOnTop, IsExclusive                    bool
	Seats, Offered, Accepted, Free, Waiting int64
}

type holder struct{ Applicant, State, Reserve, Name string }

type waiter struct {
	Position        int64
	Applicant, Name string
}

// keptName is for a query that has the round as $1, and a relation named entry with an applicant.
const keptName = `coalesce((SELECT string_agg(value, ', ') FROM (
	SELECT value FROM matchday.applicant_details d WHERE (d.round, d.applicant) = ($1, entry.applicant)
	ORDER BY position, detail LIMIT 2) AS kept), '')`

// The places of a result that is published without offers are its seats.
const holdersOfProgram = `
	SELECT applicant, state, coalesce(reserve, ''), ` + keptName + ` FROM (
	    SELECT applicant, state, reserve FROM matchday.current_places WHERE (round, program) = ($1, $2)
	    UNION ALL
	    SELECT applicant, 'placed', reserve FROM matchday.assignments a WHERE (run_id, program) = ($4, $2)
	      AND NOT EXISTS (SELECT FROM matchday.offers o WHERE (o.round, o.applicant) = ($1, a.applicant) OFFSET 0)
	    UNION ALL
	    SELECT applicant, 'guaranteed', NULL FROM matchday.guaranteed_seats g
	    WHERE (round, program) = ($1, $2) AND CASE WHEN $4 IS NULL AND NOT EXISTS (
	        SELECT FROM matchday.current_places p
	          WHERE (p.round, p.applicant, p.program) = ($1, g.applicant, $2) OFFSET 0
	    ) THEN EXISTS (SELECT FROM matchday.standing($1, applicant) WHERE (program, outcome) = ($2, 'pending')) END
	) AS entry
	WHERE $3 IN ('', reserve) ORDER BY reserve NULLS FIRST, applicant`

func readProgram(v *visit) (p programPage) {
	round := v.Param("round")
	p.Name, p.Reserve = v.Param("program"), v.Param("reserve")
	if v.Title = p.Name; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		p.Holders = paged[holder](v, "holders", `
			SELECT applicant, 'placed', '', '' FROM matchday.published_assignments
			WHERE (round, program) = ($1, $2) ORDER BY 1`, round, p.Name)
		return p
	}
	if p.Seats = first[seats](v, seatsOfRound+` AND program = $2`, round, p.Name); p.Seats == nil {
		v.missf("round %.200q has no program %.200q", round, p.Name)
	}
	p.Reserves = all[reserve](v, `
		SELECT category, on_top, exclusive, r.seats, offered, accepted, free, waiting
		FROM matchday.reserves r
		JOIN (SELECT * FROM matchday.current_reserves WHERE (round, program) = ($1, $2) OFFSET 0) AS c USING (category)
		WHERE (r.round, r.program) = ($1, $2) ORDER BY on_top, position, category`, round, p.Name)
	var published *string
	if v.Round.Official != "" && !v.Round.HasOffersOfARun {
		published = &v.Round.Official
	}
	p.Holders = paged[holder](v, "holders", holdersOfProgram, round, p.Name, p.Reserve, published)
	waiting := `current_waitlists entry WHERE $3 = ''`
	if p.Reserve != "" {
		waiting = `current_reserve_waitlists entry WHERE category = $3`
	}
	p.Waiting = paged[waiter](v, "waiting", `SELECT position, applicant, `+keptName+` FROM matchday.`+waiting+`
		AND (round, program) = ($1, $2) ORDER BY position`, round, p.Name, p.Reserve)
	return p
}
