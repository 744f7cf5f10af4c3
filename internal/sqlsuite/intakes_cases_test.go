package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// underCap loads a round, and puts those of the programs P, R and S that it has under the shared cap Smith.
func underCap(t *testing.T, seats int, notation string) sqltest.Season {
	s := sqltest.NewSeason(t, notation)
	s.Exec(`WITH cap AS (INSERT INTO matchday.shared_caps VALUES ('r', 'Smith', $1))
		INSERT INTO matchday.shared_cap_programs SELECT round, program, 'Smith' FROM matchday.programs
		WHERE program IN ('P', 'R', 'S')`, seats)
	return s
}

// withMinimums loads a round with minimum intakes, which are written as SQL rows such as "('X', 2), ('Y', 3)".
func withMinimums(t *testing.T, notation, minimums string) sqltest.Season {
	s := sqltest.NewSeason(t, notation)
	s.Exec(`INSERT INTO matchday.minimum_intakes SELECT 'r', * FROM (VALUES ` + minimums + `) AS given`)
	return s
}

const (
	supervisorRound = "a: P Q; b: R Q; P: a b; R: a b; Q: a b"
	sparseRound     = "a: X Y; b: Y X; c: Y X; X[3]: a b c; Y[3]: a b c"
	closuresOf      = `SELECT step, program, placed, minimum FROM matchday.closures WHERE run_id = $1 ORDER BY 1, 2`
)

func TestProgramsUnderASharedCapTakeNoMoreThanItsSeats(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, supervisorRound)
	for _, method := range seasonMethods {
		require.Equal(t, "a P, b Q", s.Places(s.Run("'r', '"+method+"'")), method)
	}
	require.Equal(t, "Smith 1 1 1",
		s.Text(`SELECT cap, seats, placed, cutoff FROM matchday.cap_cutoffs WHERE run_id = 2`))
	require.Equal(t, "1 below_cutoff R is under the shared cap 'Smith', which was full. The cap filled every seat "+
		"with applicants it ranked 1 or better. It ranked b at 2, and a lower number comes first.",
		s.Text(`SELECT cutoff, outcome, reason FROM matchday.explain(2, 'b') WHERE program = 'R'`))
	require.Equal(t, "b R 1 below_cutoff", s.Text(`SELECT applicant, program, cutoff, outcome FROM matchday.outcomes(2)
		WHERE full_cap = 'Smith'`))

	s.Exec(`UPDATE matchday.shared_caps SET seats = 0`)
	require.Contains(t, explained(s, s.Run("'r'"), "b"),
		"no_seats R is under the shared cap 'Smith', which had no seats.")
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestTwoStageUsesATieUnderACapToPlaceBothApplicants(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, "a: P Q; b: R; P: (a b); R: (a b); Q: a")
	require.Equal(t, "a Q, b R", s.Places(s.Run("'r'")))
	require.Equal(t, "a P, b -", s.Places(s.Run("'r', 'lottery'")))
	require.Equal(t, "2 0.5 2 1, 2 0.5 2 1",
		s.Text(`SELECT largest_tie, guarantee, upper_bound, lottery_placed FROM matchday.runs`))
	require.Contains(t, explained(s, 2, "b"), "The lottery decided among them: b had position 2, and the last one")
}

func TestASeatThatComesFreeUnderACapGoesToAnyOfItsPrograms(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, supervisorRound)
	s.Offer("two_stage")
	s.Automate()
	const room = `SELECT program, free FROM matchday.current_seats ORDER BY 1`
	require.Equal(t, "P 0, Q 0, R 0", s.Text(room))
	require.Equal(t, "Smith 1 1 0 0 {P,R}",
		s.Text(`SELECT cap, seats, offered, accepted, free, programs FROM matchday.current_caps`))
	require.Equal(t, "b is 1st on the waiting list for R. On TODAY the shared cap 'Smith' was full: its seats went to "+
		"applicants whom it ranked ahead of b.", s.Reason("b", "R"))
	s.Exec(`SELECT matchday.withdraw('r', 'a')`)
	require.Equal(t, "P 1, Q 0, R 1", s.Text(room))
	s.Night()
	require.Equal(t, "b R", s.Seats())

	const undo = `SELECT matchday.undo('r', 'a', 'withdrawn', 'The wrong child', above_capacity => $1)`
	require.ErrorContains(t, s.Try(undo, false), "the seat at 'P' has since gone to someone else")
	s.Exec(undo, true)
	require.Equal(t, "above_cap",
		s.Text(`SELECT problem FROM matchday.check_round('r') WHERE problem <> 'not_applied'`))
	require.Zero(t, s.Offer("waitlist"))
}

func TestAnExpiredOfferIsNotReopenedUnderACapThatHasFilledSince(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, "a: P; b: R; P: a b; R: a b")
	s.Offer("lottery")
	s.Expire("a")
	s.Offer("waitlist")
	require.Zero(t, s.Int(`SELECT matchday.reopen_offers(1, `+farDeadline+`, 'The wrong deadline')`))
	require.Equal(t, "b R", s.Seats())
}

func TestAHolderMovesWithinAFullCapAndTheirSeatIsOpenToAll(t *testing.T) {
	t.Parallel()
	s := underCap(t, 2, "h: R P; w: S; x: P; P: x w h; R: x w h; S: x w h")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'h', 'P')`)
	for _, method := range seasonMethods {
		require.Equal(t, "h R, w -, x P", s.Places(s.Run("'r', '"+method+"'")), method)
	}
	require.Contains(t, explained(s, 1, "w"),
		"seats_held S is under the shared cap 'Smith', which was full. A seat that w")
}

func TestAMoveThatNeedsConsentNeedsASecondSeatOfTheCap(t *testing.T) {
	t.Parallel()
	s := underCap(t, 1, "a: R P; P: a; R[0]: a")
	s.Rule("moves_need_consent = true")
	s.Offer("lottery")
	s.Respond("a", "P", "accept_and_wait")
	s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "a is 1st on the waiting list for R. On TODAY the shared cap 'Smith' was full: places had been "+
		"promised earlier.", s.Reason("a", "R"))
	require.Equal(t, "seats_held, placed", s.Text(`SELECT outcome FROM matchday.outcomes(2)`))
	s.Exec(`UPDATE matchday.shared_caps SET seats = 2`)
	require.Equal(t, 1, s.Offer("waitlist"))
	require.Zero(t, s.Offer("waitlist"))
}

func TestOffersAreCheckedAgainstTheCurrentCaps(t *testing.T) {
	t.Parallel()
	s := underCap(t, 2, "a: P; b: R; c: S; P: a; R: b; S[0]: c")
	run := s.Run("'r'")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'c', 'S', 'Appeal'), matchday.withdraw('r', 'c');
		UPDATE matchday.shared_caps SET seats = 1`)
	require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, run),
		"it would put a newcomer under the cap 'Smith', making 2 in its 1 seats")
	s.Offer("lottery")
	s.Exec(`UPDATE matchday.shared_caps SET seats = 11`)
	require.Equal(t, "seats_leapt - -", s.Text(problemsOfOffers, s.Run("'r', 'waitlist'")))
}

func TestProgramsWithGroupsShareOneRankingUnderACap(t *testing.T) {
	t.Parallel()
	s := underCap(t, 5, "a: P; b: P; c: R; d: R; e: R; f: P; g: R; P[9]:; R[9]:")
	s.Exec(englishPolicy)
	withFacts(s, "a 100, b 200, c 300, d 400, e 500, f 600, g 700")
	s.Offer("two_stage")
	require.Equal(t, "a P, b P, c R, d R, e R", s.Seats())
	require.Equal(t, "5 All others {500}",
		s.Text(`SELECT cutoff, cutoff_group, cutoff_values FROM matchday.cap_cutoffs`))
	require.Equal(t, "f is 1st on the waiting list for P. On TODAY the shared cap 'Smith' was full: its last place "+
		"went to the group 'All others', at a distance of 500 metres. f is in that group, at 600 metres.",
		s.Reason("f", "P"))
	require.Contains(t, explained(s, 1, "f"), "was full. The cap filled every seat, and the last went to the group")
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestAProgramBelowItsMinimumIntakeIsClosed(t *testing.T) {
	t.Parallel()
	for minimums, closure := range map[string]string{"('X', 2)": "1 X 1 2", "('X', 3), ('Y', 3)": "1 X 1 3"} {
		s := withMinimums(t, sparseRound, minimums)
		for _, method := range seasonMethods {
			run := s.Run("'r', '" + method + "'")
			require.Equal(t, "a Y, b Y, c Y", s.Places(run), method)
			require.Equal(t, closure, s.Text(closuresOf, run))
		}
		require.Regexp(t, `^closed X was closed, because it runs only with \d or more, and had 1\.`,
			explained(s, 1, "a"))
		require.Empty(t, s.Rows(`SELECT * FROM matchday.waitlists`))
		requireEveryRunVerifiesAndReplays(t, s)
	}
}

func TestProgramsCloseByShareOfTheirMinimumThenByApplicationsThenByName(t *testing.T) {
	t.Parallel()
	s := withMinimums(t, "a: X; b: Y; c: Z X; d: W; e: W; W[9]: d e; X[2]: a; Y[2]: b; Z[2]: c",
		"('W', 5), ('X', 2), ('Y', 2), ('Z', 2)")
	require.Equal(t, "1 W 2 5, 2 Y 1 2, 3 Z 1 2, 4 X 1 2", s.Text(closuresOf, s.Run("'r'")))
}

func TestWhatTheOfficialRunClosedStaysClosedUntilItsMinimumIsDeleted(t *testing.T) {
	t.Parallel()
	s := withMinimums(t, "a: X Y; b: Y X; X[3]: a b d; Y[3]: a b d", "('X', 2)")
	s.Offer("two_stage")
	s.Automate()
	s.Night()
	s.Apply("d", "X", "Y")
	s.Exec(`SELECT matchday.rename_program('r', 'X', 'Z', 'A spelling')`)
	const reason = "Z was closed, because it runs only with 2 or more, and had 1."
	require.Equal(t, reason, s.Reason("d", "Z"))
	require.NotContains(t, s.Reason("a", "Y"), "wait")
	s.Night()
	require.Equal(t, "a Y, b Y, d Y", s.Seats())
	require.Equal(t, "0 Z 1 2", s.Text(closuresOf, 3))
	require.Equal(t, "Z closed -, Y placed -", s.Standing("a"))
	require.Equal(t, "Y 0, Z 0", s.Text(`SELECT program, free FROM matchday.current_seats ORDER BY 1`))
	require.ErrorContains(t, s.Try(`SELECT matchday.offer_by_hand('r', 'a', 'Z', 'Appeal')`),
		"was closed for having too few applicants; to open it, delete its row of matchday.minimum_intakes")
	require.Equal(t, s.Places(3), s.Places(s.Run("matchday.copy_round(3, 'copy'), 'waitlist'")))

	s.Exec(`DELETE FROM matchday.minimum_intakes WHERE round = 'r'`)
	require.Equal(t, "Z pending -, Y placed -", s.Standing("a"))
	s.Night()
	require.Equal(t, "a Z, b Y, d Z", s.Seats())
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestNoRunClosesAProgramWhereASeatIsHeld(t *testing.T) {
	t.Parallel()
	s := withMinimums(t, "a: X; b: X; X[2]: a b", "('X', 2)")
	first := s.Run("'r'")
	s.Exec(`SELECT matchday.withdraw('r', 'b')`)
	require.Equal(t, "below_minimum - X", s.Text(problemsOfOffers, first))
	s.Exec(`SELECT matchday.make_offers($1)`, first)
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "a X", s.Seats())
	require.Equal(t, "below_minimum X", s.Text(`SELECT problem, program FROM matchday.check_round('r')`))
}
