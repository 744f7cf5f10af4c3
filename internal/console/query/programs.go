package query

import "example.com/matchday/internal/pages"

// Seats counts one program's seats and its waiting list, as they are at present.
type Seats struct {
	Program                                    string
	Capacity, Offered, Accepted, Free, Waiting int64
}

const seatsOfRound = `
	SELECT program, capacity, offered, accepted, free, waiting FROM matchday.current_seats WHERE round = $1`

// Seats returns a row for each program, in order of name.
func (t *Tx) Seats(round string) Rows[Seats] {
	return rows[Seats](t, seatsOfRound+` ORDER BY program`, round)
}

// PublishedSeats is [Tx.Seats] for a reader, who may see only how many are placed. That number is in Offered.
func (t *Tx) PublishedSeats(round string) Rows[Seats] {
	return rows[Seats](t, `
		SELECT program, 0, count(*), 0, 0, 0 FROM matchday.published_assignments
		WHERE round = $1 AND program IS NOT NULL GROUP BY 1 ORDER BY 1`, round)
}

// SeatsAt returns nil if the round has no such program.
func (t *Tx) SeatsAt(round, program string) *Seats {
	return rows[Seats](t, seatsOfRound+` AND program = $2`, round, program).first()
}

// A Reserve counts the seats and the waiting list of one of a program's reserves, as they are at present.
type Reserve struct {
	Category                                string
	IsOnTop, IsExclusive                    bool
	Seats, Offered, Accepted, Free, Waiting int64
}

// Reserves returns a program's reserves, in the order in which they are filled.
func (t *Tx) Reserves(round, program string) Rows[Reserve] {
	return rows[Reserve](t, `
		SELECT category, on_top, exclusive, r.seats, offered, accepted, free, waiting
		FROM matchday.reserves r
		JOIN (SELECT * FROM matchday.current_reserves WHERE (round, program) = ($1, $2) OFFSET 0) AS c USING (category)
		WHERE (r.round, r.program) = ($1, $2) ORDER BY on_top, position, category`, round, program)
}

// keptName is the SQL for the kept name of entry.applicant. The query must have the round as $1.
var keptName = pages.KeptName("$1")

// A Holder has a seat at a program.
type Holder struct{ Applicant, State, Reserve, Name string }

// Holders returns the applicants with a seat in one reserve, or in the whole program if reserve is "".
func (t *Tx) Holders(round, program, reserve string) Rows[Holder] {
	return rows[Holder](t, `
		SELECT applicant, state, coalesce(reserve, ''), `+keptName+` FROM (
		    SELECT DISTINCT ON (applicant) * FROM matchday.current_holders WHERE (round, program) = ($1, $2)
		    ORDER BY applicant, state = 'guaranteed') AS entry
		WHERE $3 IN ('', reserve) ORDER BY reserve NULLS FIRST, applicant`, round, program, reserve)
}

// PublishedHolders is [Tx.Holders] for a reader.
func (t *Tx) PublishedHolders(round, program string) Rows[Holder] {
	return rows[Holder](t, `
		SELECT applicant, 'placed', '', '' FROM matchday.published_assignments
		WHERE (round, program) = ($1, $2) ORDER BY 1`, round, program)
}

// A WaitlistEntry is an applicant's position on a waiting list.
type WaitlistEntry struct {
	Position        int64
	Applicant, Name string
}

// Waiting returns the waiting list of one reserve, or the program's own list if reserve is "".
func (t *Tx) Waiting(round, program, reserve string) Rows[WaitlistEntry] {
	list := `current_waitlists entry WHERE $3 = ''`
	if reserve != "" {
		list = `current_reserve_waitlists entry WHERE category = $3`
	}
	return rows[WaitlistEntry](t, `SELECT position, applicant, `+keptName+` FROM matchday.`+list+`
		AND (round, program) = ($1, $2) ORDER BY position`, round, program, reserve)
}

// CapOver returns the shared cap that a program is under, or nil.
func (t *Tx) CapOver(round, program string) *Cap {
	return rows[Cap](t, capsOfRound+` AND $2 = ANY (programs)`, round, program).first()
}

// ClosureOf returns nil if the program is open.
func (t *Tx) ClosureOf(round, program string) *Closure {
	return rows[Closure](t, closuresOfRound+` WHERE program = $2 ORDER BY 3`, round, program).first()
}

// ProgramNames returns the names of the first two thousand programs, for a field to suggest.
func (t *Tx) ProgramNames(round string) []string {
	return value[[]string](t,
		`SELECT ARRAY(SELECT program FROM matchday.programs WHERE round = $1 ORDER BY 1 LIMIT 2000)`, round)
}

// A Cap counts the seats of a shared cap, as they are at present.
type Cap struct {
	Name                 string
	Seats, Offered, Free int64
	Programs             []string
}

const capsOfRound = `
	SELECT cap, seats, offered, free, programs FROM matchday.current_caps
	WHERE round = $1 AND EXISTS (SELECT FROM matchday.shared_caps WHERE round = $1)`

// Caps returns a round's shared caps, in order of name.
func (t *Tx) Caps(round string) Rows[Cap] { return rows[Cap](t, capsOfRound+` ORDER BY cap`, round) }

// A Closure is a closed program. Minimum is 0 if an officer closed it. Otherwise a run closed it, because Placed was
// below Minimum.
type Closure struct {
	Program         string
	Placed, Minimum int64
}

const closuresOfRound = `
	SELECT * FROM (
	    SELECT program, 0, 0 FROM matchday.closed_programs WHERE round = $1
	    UNION ALL
	    SELECT program, placed, c.minimum FROM matchday.closures c JOIN matchday.minimum_intakes m USING (program)
	    WHERE m.round = $1 AND run_id = (SELECT run_id FROM matchday.publications WHERE round = $1 AND is_current)
	) AS closed`

// Closures returns the programs that an officer or the official run has closed.
func (t *Tx) Closures(round string) Rows[Closure] {
	return rows[Closure](t, closuresOfRound+` ORDER BY program`, round)
}
