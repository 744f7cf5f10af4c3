package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestADeclineMovesAChain(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	require.Equal(t, 2, s.Offer("two_stage"))
	require.Equal(t, "X below_cutoff 1, Y placed -", s.Standing("b"))
	s.Respond("a", "X", "decline")
	require.Equal(t, 2, s.Offer("waitlist"))
	require.Equal(t, "b X, c Y", s.Seats())
	require.Equal(t, "a X declined, b Y replaced, b X open, c Y open",
		s.Text(`SELECT applicant, program, state FROM matchday.offers ORDER BY offer_id`))
	require.Equal(t, "X declined -", s.Standing("a"))
	require.Zero(t, s.Offer("waitlist"), "a run with nothing changed must make no offers")
}

func TestAnApplicantWhoAcceptsWithoutWaitingIsNotMoved(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("two_stage")
	s.Respond("b", "Y", "accept")
	s.Respond("a", "X", "decline")
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "b Y", s.Seats())
	require.Equal(t, "X 1 0 0 1 0, Y 1 1 1 0 1", s.Text(`
		SELECT program, capacity, offered, accepted, free, waiting FROM matchday.current_seats ORDER BY 1`))
	require.Equal(t, "Y below_cutoff 1", s.Standing("c"))
	require.Equal(t, "X declined -, Y placed -", s.Standing("b"))

	s.Respond("b", "Y", "accept_and_wait")
	require.Equal(t, "X pending -, Y placed -", s.Standing("b"))
	s.Offer("waitlist")
	require.Equal(t, "b X accepted, c Y open", s.Offers())
}

func TestAnAcceptanceCarriesOverAndGoesOnWaiting(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: Y; c: X Y Z; X: a c; Y: b c; Z: c")
	s.Offer("lottery")
	s.Respond("c", "Z", "accept_and_wait")
	for _, step := range [][2]string{{"b", "Y accepted_waiting -"}, {"a", "X accepted -"}} {
		s.Exec(`SELECT matchday.withdraw('r', $1)`, step[0])
		s.Exec(`SELECT matchday.make_offers($1, now() + '1 day')`, s.Run("'r', 'waitlist'"))
		require.Equal(t, step[1], s.Text(`
			SELECT program, state, respond_by FROM matchday.offers WHERE applicant = 'c' AND state <> 'replaced'`))
	}
}

func TestALatecomerWhoRanksFirstWaits(t *testing.T) {
	t.Parallel()
	for _, method := range seasonMethods {
		s := sqltest.NewSeason(t, "a: X; b: X; X: c a b")
		s.Offer("two_stage")
		s.Apply("c", "X")
		require.Equal(t, "X pending -", s.Standing("c"))
		require.Zero(t, s.Offer(method))
		require.Equal(t, "a X", s.Seats())
		require.Equal(t, "X seats_held 1", s.Standing("c"))
		require.Equal(t, "X below_cutoff 2", s.Standing("b"))
		require.Contains(t, s.Text(`SELECT reason FROM matchday.standing('r', 'b')`), "2nd")
		require.Contains(t, s.Text(`SELECT reason FROM matchday.explain(2, 'b')`), "position 2")
		require.Equal(t, "seats_held", s.Text(`SELECT outcome FROM matchday.explain(2, 'c')`))
	}
}

func TestAFreeSeatGoesToTheBestApplicantAtTheTimeOfTheRun(t *testing.T) {
	t.Parallel()
	for want, nightBetween := range map[string]bool{"b X": true, "c X": false} {
		s := sqltest.NewSeason(t, "a: X; b: X; X: c a b")
		s.Offer("two_stage")
		s.Respond("a", "X", "decline")
		if nightBetween {
			s.Offer("waitlist")
		}
		s.Apply("c", "X")
		s.Offer("waitlist")
		require.Equal(t, want, s.Seats())
	}
}

func TestACutInCapacityTakesNoSeatBackAndRefillsNone(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X[2]: a b c")
	s.Offer("two_stage")
	s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	require.Equal(t, "above_capacity X", s.Text(`SELECT problem, program FROM matchday.check_round('r')`))
	for _, method := range seasonMethods {
		require.Zero(t, s.Offer(method))
		require.Equal(t, "a X, b X", s.Seats())
	}
	s.Exec(`SELECT matchday.withdraw('r', 'a')`)
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "b X", s.Seats())
	require.Equal(t, "X below_cutoff 1", s.Standing("c"))
	require.Equal(t, "X withdrawn -", s.Standing("a"))
}

func TestANewSeatMovesNobodyDown(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X; X: (a b); Y[0]: a")
	s.Offer("lottery")
	s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	for _, method := range seasonMethods {
		require.Zero(t, s.Offer(method))
		require.Equal(t, "a X", s.Seats())
	}
	require.Equal(t, "1 1", s.Text(`SELECT DISTINCT upper_bound, lottery_placed FROM matchday.runs WHERE holders = 1`))
}

func TestWithoutAVacancyNothingMoves(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: Y X; c: X; X: b c a; Y: a b")
	s.Offer("lottery")
	s.Exec(`SELECT matchday.withdraw('r', 'c')`)
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "a Y, b X", s.Seats())
	require.Equal(t, 2, s.Offer("lottery"), "a second main round may let them swap")
}

func TestAnOfferExpiresAtItsDeadlineEvenWithoutAWorker(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season("a: X; b: X; X: a b")
	stop := s.Work(jobs.Config{})
	run := s.Run("'r'")
	stop() // so that no worker records the expiry
	s.Exec(`SELECT matchday.make_offers($1, clock_timestamp() + '2 seconds')`, run)
	s.Await(`SELECT state = 'expired' FROM matchday.offers`)
	require.Empty(t, s.Seats())
	require.Equal(t, "X declined -", s.Standing("a"))
	require.Regexp(t,
		`expired on \d+ \w+ \d+ at [\d:]+ \(UTC\), and it is now \d+ \w+ \d+ at [\d:]+ \(UTC\).*has no offer`,
		s.Try(`SELECT matchday.respond('r', 'a', 'X', 'accept')`))
	const events = `SELECT event, at FROM matchday.timeline WHERE applicant = 'a'`
	unnoticed := s.Text(events)

	s.Work(jobs.Config{})
	require.Equal(t, 1, s.Offer("waitlist"))
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, unnoticed, s.Text(events))
	require.Equal(t, "t", s.Text(`SELECT matchday.reinstate('r', 'a')`))
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "b X", s.Seats())
	require.Equal(t, "X seats_held 1", s.Standing("a"))
	require.Equal(t, "offered, expired, reinstated", s.Events("a"))
}

func TestAnAnswerToAReplacedOfferIsRefused(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("two_stage")
	s.Respond("a", "X", "decline")
	s.Offer("waitlist")
	require.Regexp(t, `at 'Y' was replaced on .* the offer to 'b' is at 'X', and is open`,
		s.Try(`SELECT matchday.respond('r', 'b', 'Y', 'decline')`))
	require.Equal(t, "b X, c Y", s.Seats())
}

func TestAnAppealGoesAboveCapacity(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; d: X; X: a c b d")
	s.Offer("two_stage")
	officer := s.Login("IN ROLE matchday_officer")
	require.Contains(t, officer.Notices(`SELECT matchday.offer_by_hand('r', 'b', 'X', 'Appeal 17')`), "passes over 1")
	require.Equal(t, "2 0 2", s.Text(`SELECT offered, free, waiting FROM matchday.current_seats`))
	require.Equal(t, "offered_by_hand X "+officer.Text(`SELECT session_user`)+" Appeal 17 {c}",
		s.Text(`SELECT event, program, recorded_by, note, passed_over FROM matchday.timeline WHERE applicant = 'b'`))
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "a X, b X", s.Seats())
	require.Equal(t, "X below_cutoff 1", s.Standing("c"), "the appeal took no seat that c could have had")
}

func TestAGuaranteedSeatGoesToOthersOnlyIfItsHolderMovesUp(t *testing.T) {
	t.Parallel()
	for _, method := range seasonMethods {
		t.Run(method, func(t *testing.T) {
			s := sqltest.NewSeason(t, "a: Y; b: X; X: b; Y: c a")
			s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X')`)
			require.Equal(t, "a Y, b X", s.Places(s.Run("'r', '"+method+"'")))
			s.Apply("c", "Y")
			run := s.Run("'r', '" + method + "'")
			require.Equal(t, "a X, b -, c Y", s.Places(run))
			require.Equal(t, "Y below_cutoff, X placed",
				s.Text(`SELECT program, outcome FROM matchday.explain($1, 'a')`, run))
			require.Equal(t, "seats_held", s.Text(`SELECT outcome FROM matchday.explain($1, 'b')`, run))
			require.Equal(t, "a moved_down, b lost, c added",
				s.Text(`SELECT applicant, change FROM matchday.compare(1, 2)`))
			require.Equal(t, "1 1, 2 1, - 1",
				s.Text(`SELECT choice, applicants FROM matchday.choice_profile WHERE run_id = $1 ORDER BY 1`, run))
			require.Equal(t, "X - 1 1, Y 1 0 0", s.Text(`SELECT program, cutoff, held, placed - open_ranked
				FROM matchday.cutoffs WHERE run_id = $1 ORDER BY 1`, run))
		})
	}
}

func TestAGuaranteeGivenUpStaysGivenUp(t *testing.T) {
	t.Parallel()
	for _, leaving := range []string{`respond('r', 'a', 'Y', 'decline')`, `withdraw('r', 'a')`} {
		s := sqltest.NewSeason(t, "a: Y X; b: X; c: Y; X: b a; Y: a c")
		s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X')`)
		s.Offer("two_stage")
		s.Exec(`SELECT matchday.` + leaving)
		s.Offer("waitlist")
		require.Contains(t, s.Notices(`SELECT matchday.reinstate('r', 'a')`),
			"the guaranteed seat at 'X' stays given up")
		s.Offer("waitlist")
		require.Equal(t, "b X, c Y", s.Seats())
		require.Equal(t, "Y seats_held 1, X below_cutoff 1", s.Standing("a"))
	}
}

func TestADeclineGivesUpWhatWasNoBetterAtTheTime(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: V X Z; b: V; V: b a; W: a; X: a; Y: a; Z: a")
	s.Offer("two_stage")
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'Y', 2)`)
	s.Respond("a", "X", "decline")
	s.Exec(`DELETE FROM matchday.applicant_preferences WHERE program = 'X'`)
	require.Zero(t, s.Offer("waitlist"))
	require.Equal(t, "V below_cutoff 1, Y declined -, Z declined -", s.Standing("a"))
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'W', 9)`)
	s.Offer("waitlist")
	require.Equal(t, "a W, b V", s.Seats(), "a choice added later was never given up")
}

func TestADeclineDuringAReloadUsesTheChoicesOfTheOfficialRun(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; X: a; Y: a")
	s.Offer("two_stage")
	s.Exec(`DELETE FROM matchday.applicant_preferences`)
	s.Respond("a", "X", "decline")
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'a', 'X', 1), ('r', 'a', 'Y', 2)`)
	require.Zero(t, s.Offer("waitlist"))
}

func TestAnOfferOutlastsItsInputRows(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: Y; X: a b; Y: c")
	s.Offer("two_stage")
	s.Exec(`DELETE FROM matchday.applicants WHERE applicant = 'a';
		DELETE FROM matchday.applicant_preferences WHERE applicant <> 'b';
		DELETE FROM matchday.program_preferences WHERE applicant <> 'b';
		DELETE FROM matchday.programs WHERE program = 'Y'`)
	require.Equal(t, "above_capacity - Y, offer_without_choice a X, offer_without_choice c Y",
		s.Text(`SELECT problem, applicant, program FROM matchday.check_round('r')`))
	for _, method := range seasonMethods {
		run := s.Run("'r', '" + method + "', trace => true")
		require.Equal(t, "a X, b -, c Y", s.Places(run))
		require.NoError(t, jobs.Replay(t.Context(), s.Pool, int64(run)))
		require.Zero(t, s.Int(`SELECT matchday.make_offers($1)`, run))
	}
	require.Equal(t, "X", s.Text(`SELECT DISTINCT program FROM matchday.proposals WHERE applicant = 'a'`))
	require.Equal(t, "X placed -", s.Standing("a"))
}

func TestTheListsCloseUpBetweenRuns(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X Y; c: X; d: X; e: X; X: a b c d e; Y: b")
	s.Run("'r'")
	for _, step := range [][2]string{
		{`withdraw('r', 'c'), matchday.publish(1)`, "b 1, d 2, e 3"},
		{`make_offers(1)`, "b 1, d 2, e 3"},
		{`respond('r', 'b', 'Y', 'accept')`, "d 1, e 2"},
		{`reinstate('r', 'c')`, "c 1, d 2, e 3"},
		{`offer_by_hand('r', 'd', 'X', 'Appeal')`, "c 1, e 2"},
		{`respond('r', 'b', 'Y', 'accept_and_wait')`, "b 1, c 2, e 3"},
		{`respond('r', 'd', 'X', 'decline')`, "b 1, c 2, e 3"},
	} {
		s.Exec(`SELECT matchday.` + step[0])
		require.Equal(t, step[1], s.Text(`SELECT applicant, position FROM matchday.current_waitlists ORDER BY 2`),
			step[0])
	}
	run := s.Run("'r', 'waitlist'")
	s.Respond("b", "Y", "accept")
	s.Exec(`SELECT matchday.make_offers($1)`, run)
	require.Equal(t, "X below_cutoff 2", s.Standing("e"))
}

func TestAWithdrawalBeforeTheFirstRunCountsAndCanBeReversed(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	require.Equal(t, "t f", s.Text(`SELECT matchday.withdraw('r', 'a', 'Moved away'), matchday.withdraw('r', 'a')`))
	run := s.Run("'r'")
	require.Equal(t, "a -, b X", s.Places(run))
	require.Equal(t, "withdrawn", s.Text(`SELECT outcome FROM matchday.explain($1, 'a')`, run))
	require.Empty(t, s.Rows(`SELECT * FROM matchday.waitlists`))

	require.Equal(t, "t f", s.Text(`SELECT matchday.reinstate('r', 'a'), matchday.reinstate('r', 'a')`))
	s.Load("untouched", testround.Parse("a: X; b: X; X: a b"))
	s.Exec(`UPDATE matchday.applicants SET lottery_number = ascii(applicant)`)
	require.Equal(t, "2", s.Text(`
		SELECT count(*) FROM matchday.runs WHERE run_id IN ($1, $2) GROUP BY input_hash, result_hash, history_hash`,
		s.Run("'r'"), s.Run("'untouched'")))
	require.Equal(t, 2, s.Int(`SELECT count(DISTINCT input_hash) FROM matchday.runs`), "the hash covers answers")
}

func TestLaterRunsKeepTheSeedOfTheOfferedRun(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Parse("a: X; b: X; c: X; d: X; e: X; f: X; X: (a b c d e f)"))
	s.Exec(`SELECT matchday.make_offers($1)`, s.Run("'r', seed => 'drawn in public'"))
	const list = `SELECT applicant FROM matchday.current_waitlists ORDER BY position`
	told := s.Text(list)
	s.Offer("waitlist")
	s.Automate()
	s.Exec(`SELECT matchday.schedule('r', at, seed => 'for drafts') FROM matchday.schedules`)
	s.Night()
	require.Equal(t, told, s.Text(list))
	require.Equal(t, "drawn in public 3", s.Text(`SELECT seed, count(*) FROM matchday.runs GROUP BY 1`))
	require.Contains(t, s.Notices(`SELECT matchday.submit('r', seed => 'other')`), "in another order")
}

func TestASecondMainRoundSaysWhomItPassesOver(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X; c: X; X: c (a b); Y[0]: a")
	s.Offer("lottery")
	s.Exec(`SELECT matchday.withdraw('r', 'c'); UPDATE matchday.programs SET capacity = 1`)
	run := s.Run("'r', 'largest'")
	require.ErrorContains(t, s.Try(`SELECT matchday.publish($1)`, run), "call matchday.make_offers(2) instead")
	require.Contains(t, s.Notices(`SELECT matchday.make_offers($1)`, run), "passes_over: ")
	require.Equal(t, "a Y, b X", s.Seats())
	require.Zero(t, s.Int(`SELECT matchday.make_offers($1)`, run))
}
