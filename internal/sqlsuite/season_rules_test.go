package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// awaitingConsent returns a season in which b keeps a seat at Y while deciding on an offer at X. c waits for Y, and d
// for X.
func awaitingConsent(t *testing.T) sqltest.Season {
	s := offered(t, "a: X; b: X Y; c: Y; d: X; X: a b d; Y: b c")
	s.Rule("moves_need_consent = true")
	s.Respond("b", "Y", "accept_and_wait")
	s.Respond("a", "X", "decline")
	s.Offer("waitlist")
	require.Equal(t, "b X open, b Y accepted_waiting", s.Offers())
	return s
}

func TestEachWayToEndAMoveThatNeedsConsentFreesTheRightSeat(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ call, want string }{
		{`matchday.respond('r', 'b', 'X', 'decline')`, "b Y accepted_waiting, d X open"},
		{`matchday.respond('r', 'b', 'X', 'accept')`, "b X accepted, c Y open"},
		{`matchday.respond('r', 'b', 'Y', 'accept')`, "b Y accepted, d X open"},
		{`matchday.respond('r', 'b', 'Y', 'decline')`, "b X open, c Y open"},
		{`matchday.withdraw('r', 'b')`, "c Y open, d X open"},
		{`matchday.close_program('r', 'Y', 'x')`, "b X open"},
		{`matchday.rescind('r', 'b', 'x'), matchday.rescind('r', 'b', 'x')`, "b X open, b Y accepted_waiting"},
		{
			`; UPDATE matchday_private.offers SET respond_by = now() WHERE state = 'open'`,
			"b Y accepted_waiting, d X open",
		},
		{`; UPDATE matchday.season_rules SET moves_need_consent = false`, "b X open, b Y accepted_waiting"},
	} {
		t.Run(test.call, func(t *testing.T) {
			s := awaitingConsent(t)
			s.Exec(`SELECT ` + test.call)
			s.Offer("waitlist")
			require.Equal(t, test.want, s.Offers())
			requireEveryRunVerifiesAndReplays(t, s)
		})
	}
}

func TestStandingExplainsBothSeatsOfAMoveThatNeedsConsent(t *testing.T) {
	t.Parallel()
	s := awaitingConsent(t)
	require.Equal(t, "b has been offered a place at X. Accepting it gives up the place at Y. "+
		"Declining it ends only this offer, and keeps the place at Y.", s.Reason("b", "X"))
	require.Equal(t, "The place at Y for b has been accepted. It is kept unless the offer at X is accepted.",
		s.Reason("b", "Y"))
	require.Equal(t, "Y below_cutoff 1", s.Standing("c"))
	require.Equal(t, "1 1 2", s.Text(`SELECT placed, lottery_placed, upper_bound FROM matchday.runs WHERE run_id = 2`))
	s.Respond("b", "X", "accept")
	require.Equal(t, "The place at X for b has been accepted. It replaced the place at Y on TODAY.", s.Reason("b", "X"))

	tamper(s.DB, `DELETE FROM retained_seats`)
	require.Equal(t, "blocking_pair c Y, wrong_holder b Y", s.Text(`SELECT * FROM matchday.verify(2)`))
}

func TestARunThatMissedAnAcceptanceGivesNoRetainedSeatAway(t *testing.T) {
	t.Parallel()
	s, offer := withPendingRun(t)
	s.Rule("moves_need_consent = true")
	s.Respond("b", "Y", "accept_and_wait")
	require.ErrorContains(t, s.Try(offer), "it would put a newcomer at 'Y', making 2 in its 1 seats")
}

func TestLatecomersComeLast(t *testing.T) {
	t.Parallel()
	const lists = `SELECT string_agg(applicant, '' ORDER BY position) FROM matchday.current_waitlists`
	for name, draw := range map[string]string{
		"by numbers": `SELECT`, "by the seed": `DELETE FROM matchday.applicants`,
	} {
		t.Run(name, func(t *testing.T) {
			s := offered(t, "a: X; b: X; c: X; X: (a b c)", draw)
			s.Rule("latecomers_last = true")
			told := s.Text(lists)
			for _, latecomers := range []string{"{d, e, f}", "{g, h, i}"} {
				s.Exec(`WITH choice AS (INSERT INTO matchday.applicant_preferences
					SELECT 'r', unnest($1::text[]), 'X', 1 RETURNING *)
					INSERT INTO matchday.program_preferences SELECT round, program, applicant, rank FROM choice`,
					latecomers)
				require.Zero(t, s.Offer("waitlist"))
				require.Regexp(t, "^"+told+"...$", s.Text(lists))
				told = s.Text(lists)
			}
			require.Equal(t, 9, s.Int(`SELECT count(DISTINCT (applicant, lottery_position)) FROM matchday.assignments`))
			requireEveryRunVerifiesAndReplays(t, s)
		})
	}
}

func TestStandingWarnsThatAnAnswerGivesUpAGuaranteedSeat(t *testing.T) {
	t.Parallel()
	const offer = "a has been offered a place at X; please answer before 1 July 2099 at 12:00 (UTC). " +
		"Accepting it gives up the guaranteed place at G. Declining it, or not answering in time, gives up this place"
	s := offered(t, "a: X Y; X: a; Y: a; G:", guaranteeAtG)
	require.Equal(t, offer+" and the guaranteed place at G, and also Y.", s.Reason("a", "X"))
	s.Respond("a", "X", "decline")
	require.Equal(t, "The offer of a place at X was declined on TODAY (UTC). "+
		"That also gave up the guaranteed place at G.", s.Reason("a", "X"))
	s.Exec(`SELECT matchday.undo('r', 'a', 'declined', 'x'), matchday.withdraw('r', 'a')`)
	require.Contains(t, s.Reason("a", "X"), "That also gave up the guaranteed place at G.")

	s = offered(t, "a: X Y; X[0]: a; Y: a; G:", guaranteeAtG)
	require.Contains(t, s.Reason("a", "Y"),
		"Accepting it gives up the guaranteed place at G; unless you accept and wait, it also ends the wait for X.")
}

func TestADeclineMayKeepTheGuarantee(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X Y; X: a; Y: a; G:", guaranteeAtG)
	s.Rule("decline_keeps_guarantee = true")
	require.Contains(t, s.Reason("a", "X"), "gives up this place, and also Y, but keeps the guaranteed place at G.")
	s.Expire("a")
	s.Offer("waitlist")
	require.Equal(t, "a G", s.Seats())
	require.Equal(t, "a has been offered a place at G. Declining it gives up this guaranteed place.",
		s.Reason("a", "G"))
	s.Respond("a", "G", "decline")
	require.Zero(t, s.Offer("waitlist"))
}

func TestDeadlinesFollowTheOfficesClock(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	require.ErrorContains(t, s.Try(`INSERT INTO matchday.season_rules VALUES ('r', 'PST')`), "not the name of a region")
	s.Rule("time_zone = 'america/los_angeles', deadline_time = '17:00'")
	s.Run("'r'")
	require.Regexp(t,
		`before 30 April 2099 at 1\d:00 \(America/Los Angeles time\)\nthat is the midnight at which 1 May`,
		s.Notices(`SET TimeZone = 'UTC'; SELECT matchday.make_offers(1, '2099-05-01')`))
	s.Respond("a", "X", "decline")
	s.Automate()
	s.Night()
	require.Equal(t, "17:00:00 t", s.Text(`SELECT (respond_by AT TIME ZONE 'America/Los_Angeles')::time,
		respond_by - offered_at BETWEEN '6 days 22 hours' AND '8 days 2 hours' FROM matchday.offers WHERE run_id = 2`))
}

func TestNoAutomaticOffersAreMadeAfterTheWaitingListsClose(t *testing.T) {
	t.Parallel()
	s := offered(t, chain)
	s.Respond("b", "Y", "accept_and_wait")
	s.Rule("lists_close_at = " + farDeadline)
	require.Contains(t, s.Reason("b", "X"),
		"b is 1st on the waiting list for X. The list closes on 1 July 2099 at 12:00 (UTC).")
	s.Rule("lists_close_at = now()")
	s.Respond("a", "X", "decline")
	s.Automate()
	s.Night()
	require.Equal(t, "b Y -", s.Seats()+" "+s.Text(whyWithheld))
	require.Equal(t, "X below_cutoff -, Y placed -", s.Standing("b"))
	require.Regexp(t, `^The waiting list for X closed on TODAY \(UTC\)\.`, s.Reason("b", "X"))
	require.Equal(t, "The place at Y for b has been accepted.", s.Reason("b", "Y"))
}

func TestACutoffGivesAwayNoChildsOwnScore(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X; c: X; d: X; e: X; f: X; g: X; h: X; i: X; X[6]: a b c d e f g h i",
		`UPDATE matchday.program_preferences SET rank = rank * 10 - 100;
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'score', NULL, true)`)
	require.Equal(t, "i is 3rd on the waiting list for X. On TODAY, its seats went to applicants whose score was "+
		"40 or more. The score for i was 10.", s.Reason("i", "X"))
	s.Exec(`SELECT matchday.offer_by_hand('r', 'h', 'X', 'Appeal'), matchday.withdraw('r', 'a')`)
	s.Offer("waitlist")
	require.Contains(t, s.Reason("i", "X"), "whose score was 40 or more, apart from any that the office gave by hand.")
	s.Exec(`SELECT matchday.withdraw('r', 'b'), matchday.withdraw('r', 'g'); UPDATE matchday.programs SET capacity = 5`)
	run := s.Run("'r', 'waitlist'")
	s.Exec(`SELECT matchday.make_offers($1)`, run)
	require.Equal(t, "i is 1st on the waiting list for X. On TODAY, its seats went to applicants whom it ranked ahead "+
		"of i, apart from any that the office gave by hand.", s.Reason("i", "X"))
	require.Contains(t, s.Text(`SELECT reason FROM matchday.explain($1, 'i')`, run), "score was 20 or more")
}

func TestStandingSaysThatAChoiceAddedAfterAnAcceptanceIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; X: a; Y: a")
	s.Respond("a", "X", "accept")
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'Y', 0)`)
	require.Equal(t, "a is not waiting for Y, because the place at X has been accepted. "+
		"To wait for it, change that answer to accept and wait.", s.Reason("a", "Y"))
}
