package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// requireCorrection calls a correction and checks its result. It then checks that the same call again changes nothing.
func requireCorrection(t *testing.T, s sqltest.Season, call, want string) {
	t.Helper()
	require.Equal(t, want, s.Text(`SELECT matchday.`+call))
	before := seasonRecord(s.DB)
	require.Contains(t, []string{"f", "0"}, s.Text(`SELECT matchday.`+call))
	require.Equal(t, before, seasonRecord(s.DB), call)
}

func TestARescindedOfferFreesItsSeatAndKeepsTheGuarantee(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; X: a b; G:", guaranteeAtG)
	s.Exec(`UPDATE matchday.program_preferences SET rank = 9 WHERE applicant = 'a'`)
	requireCorrection(t, s, `rescind('r', 'a', 'False address')`, "t")
	require.Equal(t, "The office took back the offer at X on TODAY. "+
		"a will be considered for X the next time that places are given out.", s.Reason("a", "X"))
	s.Offer("waitlist")
	require.Equal(t, "a G, b X", s.Seats())
	require.Equal(t, "X below_cutoff 1, G placed -", s.Standing("a"))
	require.Equal(t, "offered, rescinded, offered", s.Events("a"))
	require.Equal(t, "rescinded", s.Text(`SELECT state FROM matchday.offers WHERE offer_id = 1`))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestUndoingADeclineRestoresTheOfferAboveCapacityOnlyIfAsked(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; c: X; X: a b c")
	s.Respond("a", "X", "decline")
	requireCorrection(t, s, `undo('r', 'a', 'declined', 'Wrong child')`, "t")
	require.Equal(t, "a open t", s.Text(`SELECT applicant, state, respond_by = `+farDeadline+` FROM matchday.offers`))
	require.Equal(t, "offered - -, declined - -, undone 2 -",
		s.Text(`SELECT event, undoes, passed_over FROM matchday.timeline`))
	require.Contains(t, s.Reason("a", "X"), "The office corrected an entry that was made in error, on TODAY.")

	s.Respond("a", "X", "decline")
	s.Offer("waitlist")
	require.ErrorContains(t, s.Try(`SELECT matchday.undo('r', 'a', 'declined', 'Again')`),
		"the seat at 'X' has since gone to someone else")
	requireCorrection(t, s, `undo('r', 'a', 'declined', 'Again', above_capacity => true)`, "t")
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "a X, b X", s.Seats())
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestUndoingAnOfferByHandRestoresTheOfferThatItReplaced(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X Y; X: a b; Y: b")
	s.Respond("b", "Y", "accept")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'b', 'X', 'Appeal')`)
	requireCorrection(t, s, `undo('r', 'b', 'offered_by_hand', 'Not their appeal')`, "t")
	require.Equal(t, "a X open, b Y accepted", s.Offers())
	require.Contains(t, s.Reason("b", "X"), "The office took back an offer at X that was made in error, on TODAY.")
	require.Equal(t, "The place at Y for b has been accepted. The office put this offer back on TODAY.",
		s.Reason("b", "Y"))

	requireCorrection(t, s, `undo('r', 'b', 'accepted', 'Nor their answer')`, "t")
	require.Equal(t, "X below_cutoff 1, Y placed -", s.Standing("b"))
}

func TestUndoingASecondEventOfTheSameKindNeedsADifferentNote(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; X: a")
	s.Exec(`SELECT matchday.extend_offer('r', 'a', '2099-08-01 12:00Z'), matchday.extend_offer('r', 'a', NULL)`)
	const month = `SELECT extract(month FROM respond_by) FROM matchday.offers`
	requireCorrection(t, s, `undo('r', 'a', 'extended', 'One')`, "t")
	require.Equal(t, "8", s.Text(month))
	requireCorrection(t, s, `undo('r', 'a', 'extended', 'The other')`, "t")
	require.Equal(t, "7", s.Text(month))
}

func TestOffersForAMistypedCapacityAreRecalledAndAnswersCarryOver(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Exec(`INSERT INTO matchday.rounds VALUES ('r');
		INSERT INTO matchday.programs VALUES ('r', 'X', 300), ('r', 'Y', 30), ('r', 'Z', 30);
		INSERT INTO matchday.applicant_preferences
		SELECT 'r', 'k' || k, program, ascii(program) FROM matchday.programs, generate_series(1, 90) AS k
		WHERE k <= 60 OR program <> 'X';
		INSERT INTO matchday.program_preferences
		SELECT round, program, applicant, substr(applicant, 2)::integer FROM matchday.applicant_preferences`)
	s.Offer("two_stage")
	s.Respond("k1", "X", "accept")
	s.Respond("k2", "X", "decline")
	s.Respond("k31", "X", "accept")
	s.Respond("k32", "X", "decline")
	s.Exec(`SELECT matchday.withdraw('r', 'k90')`)
	requireCorrection(t, s, `recall_offers(1, 'X has 30 seats')`, "90")
	require.Empty(t, s.Rows(`SELECT FROM matchday.current_places UNION ALL SELECT FROM matchday.published_assignments`))
	require.Equal(t, "The office recalled the offer at X on TODAY. k1 will be considered for X the next time that "+
		"places are given out. The answer that was given will count if the next offers give the same place.",
		s.Reason("k1", "X"))
	require.ErrorContains(t, s.Try(`SELECT matchday.make_offers(1)`), "its offers were recalled")

	s.Exec(`UPDATE matchday.programs SET capacity = 30`)
	require.Equal(t, 89, s.Offer("two_stage"))
	require.Equal(t, "X 1 30 30, Y 31 60 30, Z 61 89 29", s.Text(`
		SELECT program, min(k), max(k), count(*) FROM matchday.offers, CAST(substr(applicant, 2) AS integer) AS k
		WHERE run_id = 2 GROUP BY 1 ORDER BY 1`))
	require.Equal(t, "k1 accepted, k2 declined",
		s.Text(`SELECT applicant, state FROM matchday.offers WHERE run_id = 2 AND state <> 'open' ORDER BY 1`))
	require.Equal(t, "offered, accepted, recalled, offered, accepted", s.Events("k1"))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestTheWrongRunIsRecalledAndTheRightOneOffered(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	s.Run("'r'")
	s.Exec(`UPDATE matchday.program_preferences SET rank = -rank`)
	s.Run("'r'")
	require.Contains(t, s.Notices(`SELECT matchday.make_offers(1)`), "stale_run: run 1 is out of date: the round has "+
		"been edited since it was submitted, and the later run 2 has succeeded")
	builtOnIt := s.Run("'r', 'waitlist'")
	s.Exec(`SELECT matchday.recall_offers(1, 'Wrong run')`)
	require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, builtOnIt), "frozen before a correction")
	s.Exec(`SELECT matchday.make_offers(2)`)
	require.Equal(t, "b X", s.Seats())
	require.Equal(t, "1 f t, 2 t f",
		s.Text(`SELECT run_id, is_current, recalled_at IS NOT NULL FROM matchday.publications`))
}

func TestRecallingAWaitlistRunRestoresTheOffersThatItReplaced(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X Y; c: Y Z; d: Z; X: a b; Y: b c; Z: c d")
	s.Respond("b", "Y", "accept_and_wait")
	const lists = `SELECT * FROM matchday.current_waitlists ORDER BY 2, 3`
	offers, waiting := s.Offers(), s.Text(lists)
	s.Exec(`UPDATE matchday.programs SET capacity = 2 WHERE program = 'X'`)
	s.Offer("waitlist")
	s.Respond("c", "Y", "decline")
	require.ErrorContains(t, s.Try(`SELECT matchday.recall_offers(1, 'No')`), "run 2 is official; recall the later")
	requireCorrection(t, s, `recall_offers(2, 'X has one seat')`, "3")
	require.Equal(t, offers, s.Offers())
	require.Equal(t, waiting, s.Text(lists))
	require.Equal(t, "1", s.Text(`SELECT DISTINCT run_id FROM matchday.published_assignments`))
	require.Equal(t, "offered, replaced, offered, declined, recalled, restored", s.Events("c"))
}

func TestExpiredOffersAreReopenedWithANewDeadline(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X Y; b: X; X: (a b); Y: a")
	require.Contains(t, s.Notices(`SELECT matchday.make_offers(1, '2099-09-09 09:09Z')`), "their deadline is unchanged")
	s.Expire("a")
	s.Expire("b")
	requireCorrection(t, s, `reopen_offers(1, `+farDeadline+`, 'Wrong deadline')`, "2")
	require.Equal(t, "a Y open, b X open", s.Offers())
	require.Equal(t, "offered, expired, reopened", s.Events("a"))
	require.Zero(t, s.Offer("waitlist"))
}

func TestOnlySeatsThatAreStillFreeAreReopened(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; c: X; d: Y; X[2]: a b c; Y: d")
	s.Expire("a")
	s.Expire("b")
	s.Offer("waitlist")
	require.Contains(t, s.Notices(`SELECT matchday.reopen_offers(1, NULL, 'Post strike')`), "1 could not be reopened")
	require.Equal(t, "a X, c X, d Y", s.Seats())
	require.Equal(t, "offered, extended", s.Events("d"))
}

func TestClosingAProgramEndsItsOffersAndGuarantees(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X Y; b: X Y; c: Y; d: X; X[2]: a b d; Y[2]: a b c",
		`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'b', 'X')`)
	s.Respond("a", "X", "accept")
	requireCorrection(t, s, `close_program('r', 'X', 'The building is unsafe')`, "2")
	require.Equal(t, "X closed -", s.Standing("d"))
	require.Equal(t, "The office closed X on TODAY, so it has no places. That ended the offer there.",
		s.Reason("a", "X"))
	require.Equal(t, "0 0", s.Text(`SELECT free, waiting FROM matchday.current_seats WHERE program = 'X'`))
	require.ErrorContains(t, s.Try(`SELECT matchday.offer_by_hand('r', 'a', 'X', 'Appeal')`), "is closed")
	s.Automate()
	s.Night()
	require.Equal(t, "a Y, c Y", s.Seats())
	require.Equal(t, "X closed -, Y seats_held 1", s.Standing("b"))
	require.Equal(t, "closed", s.Text(`SELECT outcome FROM matchday.explain(2, 'd')`))

	s.Exec(`DELETE FROM matchday.closed_programs`)
	s.Offer("waitlist")
	require.Equal(t, "a X, b X, c Y", s.Seats())
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestARenamedProgramKeepsItsOffersAnswersAndWaitingList(t *testing.T) {
	t.Parallel()
	for _, isEditedFirst := range []bool{false, true} {
		t.Run(fmt.Sprint(isEditedFirst), func(t *testing.T) {
			s := offered(t, "a: X; b: X; c: X; X: a b c")
			s.Respond("a", "X", "accept")
			s.Exec(`SELECT matchday.leave_list('r', 'b', 'X')`)
			s.Automate()
			if isEditedFirst {
				s.Exec(`UPDATE matchday.programs SET program = 'Z';
					UPDATE matchday.applicant_preferences SET program = 'Z';
					UPDATE matchday.program_preferences SET program = 'Z'`)
				s.Night()
				require.Contains(t, s.Text(whyWithheld), "seats are held at 'X', which has left matchday.programs")
			}
			requireCorrection(t, s, `rename_program('r', 'X', 'Z', 'Spelling')`, "t")
			for range 2 {
				require.Equal(t, "a Z accepted", s.Offers())
				require.Equal(t, "Z declined -; Z below_cutoff 1", s.Standing("b")+"; "+s.Standing("c"))
				require.NotRegexp(t, `\bX\b`, s.Reason("c", "Z"))
				s.Night()
				require.Equal(t, "- 1", s.Text(whyWithheld)+" "+s.Text(`SELECT count(*) FROM matchday.offers`))
			}
			require.Equal(t, "a X, b -, c -", s.Places(1))
			last := s.Int(`SELECT max(run_id) FROM matchday.runs`)
			require.Equal(t, "programs renamed - Z name X Z",
				s.Text(`SELECT * FROM matchday.compare_input(1, $1)`, last))
			require.Empty(t, s.Rows(`SELECT * FROM matchday.compare(1, $1)`, last))
			requireEveryRunVerifiesAndReplays(t, s)
		})
	}
}

func TestARenamedApplicantKeepsTheirAnswersAndTheirPlaceInTheDraw(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; c: X; d: X; e: X; X: (a b c d e)", `DELETE FROM matchday.applicants`)
	const lists = `SELECT lower(applicant), position FROM matchday.current_waitlists ORDER BY position`
	waiting, holder := s.Text(lists), s.Text(`SELECT applicant FROM matchday.offers`)
	s.Respond(holder, "X", "accept_and_wait")
	s.Exec(`SELECT matchday.rename_applicant('r', name, upper(name), 'Capitals')
		FROM unnest('{a, b, c, d, e}'::text[]) AS name`)
	require.Equal(t, "f", s.Text(`SELECT matchday.rename_applicant('r', 'a', 'A', 'Capitals')`))
	require.ErrorContains(t, s.Try(`SELECT matchday.standing('r', 'a')`), "is not in round")
	for range 2 {
		require.Equal(t, waiting, s.Text(lists))
		require.Equal(t, "X placed 1, X lost_tie 4", s.Text(`SELECT program, outcome, count(*)
			FROM unnest('{A, B, C, D, E}'::text[]) AS name, matchday.standing('r', name) GROUP BY 1, 2 ORDER BY 3`))
		require.Zero(t, s.Offer("waitlist"))
	}
	require.Equal(t, "offered -, accepted_waiting -, renamed "+holder,
		s.Text(`SELECT event, old_name FROM matchday.timeline WHERE applicant = upper($1)`, holder))
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestAnOfferByHandAfterPublishTakesNoPublishedPlaceAway(t *testing.T) {
	t.Parallel()
	for _, run := range []string{"the published run", "a new run"} {
		t.Run(run, func(t *testing.T) {
			s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
			s.Exec(`SELECT matchday.publish($1), matchday.offer_by_hand('r', 'b', 'X', 'Appeal')`, s.Run("'r'"))
			if run == "a new run" {
				s.Offer("two_stage")
			} else {
				s.Exec(`SELECT matchday.make_offers(1)`)
			}
			require.Equal(t, "a X, b X", s.Seats())
		})
	}
}

func TestLeavingOneWaitingListKeepsTheOtherChoices(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; c: Y; b: X Y Z; d: X; X: a b d; Y: c b; Z: b")
	portal := sqltest.Season{DB: s.Login("IN ROLE matchday_portal")}
	require.Equal(t, "t f",
		portal.Text(`SELECT matchday.leave_list('r', 'b', 'X'), matchday.leave_list('r', 'b', 'X')`))
	require.Equal(t, "X declined -, Y below_cutoff 1, Z placed -", s.Standing("b"))
	require.Equal(t, "b left the waiting list for X on TODAY (UTC).", s.Reason("b", "X"))
	require.Equal(t, "X below_cutoff 1", s.Standing("d"))
	requireCorrection(t, s, `undo('r', 'b', 'left_list', 'Wrong child')`, "t")
	require.Equal(t, "X below_cutoff 2", s.Standing("d"))
}

func TestAnOfferByHandPassesOverOnlyThoseRankedAhead(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; c: X; d: X; X: a b (c d)")
	s.Respond("a", "X", "decline")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'a', 'X', 'Restored'), matchday.offer_by_hand('r', 'd', 'X', 'Appeal')`)
	require.Equal(t, "a {}, d {b}",
		s.Text(`SELECT applicant, passed_over FROM matchday.timeline WHERE event = 'offered_by_hand'`))
}

func TestABetterOfferNeverHasAnEarlierDeadline(t *testing.T) {
	t.Parallel()
	s := offered(t, chain)
	s.Respond("a", "X", "decline")
	s.Exec(`SELECT matchday.make_offers($1, '2098-01-01 12:00Z')`, s.Run("'r', 'waitlist'"))
	require.Equal(t, "b 2099, c 2098",
		s.Text(`SELECT applicant, extract(year FROM respond_by) FROM matchday.offers WHERE run_id = 2 ORDER BY 1`))
}

func TestABadCorrectionReportsTheCurrentStateAndChangesNothing(t *testing.T) {
	t.Parallel()
	s := offered(t, chain)
	s.Respond("b", "Y", "accept_and_wait")
	s.Run("'r', 'waitlist'")
	before := seasonRecord(s.DB)
	for call, want := range map[string]string{
		`rescind('r', 'a', ' ')`:                   "the note is blank",
		`rescind('r', 'c', 'x')`:                   "no standing offer to take back. As things stand, 'c' has no offer",
		`rescind('r', 'z', 'x')`:                   "applicant 'z' is not in round 'r'",
		`rescind('q', 'a', 'x')`:                   "round 'q' does not exist",
		`undo('r', 'b', 'declined', 'x')`:          "not 'declined' but 'accepted_waiting'.* to 'b' is at 'Y'",
		`undo('r', 'b', NULL, 'x')`:                "not NULL but 'accepted_waiting'",
		`undo('r', 'a', 'offered', 'x')`:           "use matchday.rescind or matchday.recall_offers",
		`undo('r', 'c', 'declined', 'x')`:          "there is no event to undo",
		`reopen_offers(1, '2001-01-01', 'x')`:      "which has passed",
		`reopen_offers(2, NULL, 'x')`:              "run 2 has no offers, as they were never made.* run 1 is official",
		`reopen_offers(1, NULL, 'x', 'b')`:         "no open or expired offer to 'b'. As things stand",
		`recall_offers(2, 'x')`:                    "run 2 has no offers",
		`recall_offers(1, NULL)`:                   "the note is blank",
		`close_program('r', 'x', 'x')`:             "program 'x' is not in round 'r'",
		`close_program('q', 'X', 'x')`:             "round 'q' does not exist",
		`rename_program('r', 'X', 'Y', 'x')`:       "already has the program 'Y'",
		`rename_program('r', 'X', 'X', 'x')`:       "already has the program 'X'",
		`rename_program('r', 'Q', 'Z', 'x')`:       "program 'Q' is not in round 'r'",
		`rename_applicant('r', 'a', 'c', 'x')`:     "already has the applicant 'c'",
		`rename_applicant('r', 'a', NULL, 'x')`:    "the new name NULL is blank",
		`leave_list('r', 'b', 'Y')`:                "has a seat at 'Y', and is not waiting for it",
		`leave_list('r', 'c', 'X')`:                "'X' is not one of the choices of 'c'",
		`leave_list('r', 'c', NULL)`:               "NULL is not one of the choices",
		`compare_input(1, 9)`:                      "run 9 does not exist",
		`check_offers(NULL)`:                       "run NULL does not exist",
		`rescind('r', 'a', repeat('long ', 1000))`: "the limit is 2000",
	} {
		assert.Regexp(t, want, s.Try(`SELECT matchday.`+call), call)
	}
	require.Equal(t, before, seasonRecord(s.DB))
}

func TestASeasonOfTheLastReleaseCanBeCorrected(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.Released(t, 10)}
	s.Migrate()
	require.Equal(t, "b X accepted, c Y open, e X open, g Z open", s.Offers())
	requireCorrection(t, s, `undo('r', 'e', 'extended', 'x')`, "t")
	require.Equal(t, "-", s.Text(`SELECT respond_by FROM matchday.offers WHERE applicant = 'e'`))
	requireCorrection(t, s, `undo('r', 'd', 'withdrawn', 'x')`, "t")
	requireCorrection(t, s, `recall_offers(6, 'x')`, "2")
	requireCorrection(t, s, `undo('r', 'a', 'declined', 'x', above_capacity => true)`, "t")
	require.Equal(t, "a X open, b Y accepted_waiting, e X open, g Z open", s.Offers())
}

// A night moves a from Y to X. The seat that this frees goes back to b, who had it first.
func TestARecallNeverPromisesASeatTwice(t *testing.T) {
	t.Parallel()
	decline := func(s sqltest.Season) { s.Respond("b", "Y", "decline") }
	for name, test := range map[string]struct {
		lose           func(sqltest.Season)
		giveBack, mend string
	}{
		"a decline": {decline, `undo('r', 'b', 'declined', 'Wrong child')`, `SELECT matchday.rescind('r', 'b', 'No')`},
		"a withdrawal": {
			func(s sqltest.Season) { s.Exec(`SELECT matchday.withdraw('r', 'b')`) },
			`undo('r', 'b', 'withdrawn', 'Wrong child')`, `UPDATE matchday.programs SET capacity = 2`,
		},
		"an expiry": {
			func(s sqltest.Season) { s.Expire("b") },
			`reopen_offers(1, NULL, 'Wrong deadline')`, `UPDATE matchday.programs SET capacity = 2`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := offered(t, "a: X Y; b: Y; c: X; X: c a; Y: b a")
			test.lose(s)
			s.Offer("waitlist")
			s.Respond("c", "X", "decline")
			s.Offer("waitlist")
			s.Exec(`SELECT matchday.` + test.giveBack)
			require.Equal(t, "a X, b Y", s.Seats())

			const recall = `SELECT matchday.recall_offers(3, 'Too soon')`
			require.ErrorContains(t, s.Try(recall), "recalling run 3 would promise a seat at 'Y' twice: the run freed "+
				"it, and it has since been given back to 'b'")
			require.Equal(t, "a X, b Y", s.Seats())
			s.Exec(test.mend)
			s.Exec(recall)
			require.Contains(t, s.Seats(), "a Y")
		})
	}
}

func TestRecallingTwoNightsRestoresEveryOfferEvenAfterACut(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X Y; b: X Y; X[0]: a b; Y[2]: a b")
	for range 2 {
		s.Exec(`UPDATE matchday.programs SET capacity = capacity + 1 WHERE program = 'X'`)
		s.Offer("waitlist")
	}
	s.WatchSeats()
	s.Exec(`UPDATE matchday.programs SET capacity = 1 WHERE program = 'Y';
		SELECT matchday.recall_offers(3, 'No'), matchday.recall_offers(2, 'No')`)
	require.Equal(t, "a Y, b Y", s.Seats())
	// The soak relies on WatchSeats to notice such a state.
	require.Equal(t, "Y 1 2", s.Text(`SELECT DISTINCT program, seats, offers FROM overbookings`))
}
