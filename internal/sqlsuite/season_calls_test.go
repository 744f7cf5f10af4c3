package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestABadCallReportsTheCurrentStateAndChangesNothing(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X Y; b: X Y; c: Y; d: X; X: a b d; Y: b c a")
	s.Exec(`SELECT matchday.schedule('r', '02:30', 'America/New_York')`)
	s.Exec(`SELECT matchday.make_offers($1, '2099-03-15 17:00Z')`, s.Run("'r'"))
	s.Respond("b", "Y", "accept")
	s.Exec(`SELECT matchday.withdraw('r', 'd')`)
	s.Run("'r'")
	before := seasonRecord(s.DB)
	const open = `the offer to 'a' is at 'X', and is open until 15 March 2099 at 13:00 \(America/New York time\)`
	for call, want := range map[string]string{
		`respond('r', 'a', 'Y', 'accept')`:            `'a' has had no offer at 'Y'.*` + open,
		`respond('r', 'a', NULL, 'accept')`:           `no offer at NULL.*` + open,
		`respond('r', 'c', 'Y', 'accept')`:            `'c' has no offer`,
		`respond('r', 'd', 'X', 'accept')`:            `'d' withdrew on`,
		`respond('r', 'a', 'X', 'yes')`:               `answer 'yes' is unknown; use 'accept'.*` + open,
		`respond('r', 'a', 'X', NULL)`:                `answer NULL is unknown`,
		`respond('r', 'A', 'X', 'accept')`:            `applicant 'A' is not in round 'r'`,
		`respond(NULL, 'a', 'X', 'accept')`:           `round NULL does not exist`,
		`withdraw('r', 'a', repeat('n', 2001))`:       `2001 characters, and the limit is 2000`,
		`withdraw('r', NULL)`:                         `applicant NULL is not in round`,
		`reinstate('s', 'a')`:                         `round 's' does not exist`,
		`standing('r', 'z')`:                          `applicant 'z' is not in round`,
		`extend_offer('r', 'a', '2020-01-01 17:00Z')`: `1 January 2020 at 12:00 .* has passed.*` + open,
		`extend_offer('r', 'b', '2099-01-01')`:        `only an open offer.*is at 'Y', and is accepted`,
		`make_offers(2, '-infinity')`:                 `-infinity, which has passed`,
		`make_offers(9)`:                              `run 9 does not exist`,
		`offer_by_hand('r', 'c', 'X', ' ')`:           `the note is blank`,
		`offer_by_hand('r', 'c', 'Q', 'Appeal')`:      `program 'Q' is not in round 'r'`,
		`offer_by_hand('r', 'd', 'X', 'Appeal')`:      `call matchday.reinstate first`,
		`offer_by_hand('r', 'a', 'Y', 'Twin')`:        `would take the seat at 'X' from 'a'.*change their list first`,
		`offer_automatically('r', '-1 day')`:          `respond_within is '-1 days'`,
		`offer_automatically('r', enabled => NULL)`:   `enabled is NULL`,
		`offer_automatically('s')`:                    `round 's' does not exist`,
	} {
		assert.Regexp(t, want, s.Try(`SELECT matchday.`+call), call)
	}
	for _, call := range []string{`withdraw('r', 'a')`, `make_offers(2)`, `offer_by_hand('r', 'c', 'X', 'Appeal')`} {
		err := s.Try(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT matchday.` + call)
		assert.ErrorContains(t, err, "under read committed")
	}
	require.Equal(t, before, seasonRecord(s.DB))
}

func TestTheSameCallAgainChangesNothing(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X Y; c: X; d: X; X[2]: a c b d; Y: b")
	s.Run("'r'")
	for _, call := range []string{
		`publish(1)`, `make_offers(1)`, `extend_offer('r', 'a', '2099-01-01')`, `extend_offer('r', 'a', NULL)`,
		`respond('r', 'a', 'X', 'accept')`, `respond('r', 'b', 'Y', 'accept_and_wait')`,
		`respond('r', 'c', 'X', 'decline')`,
		`offer_by_hand('r', 'd', 'X', 'Appeal')`, `withdraw('r', 'a')`, `reinstate('r', 'a')`,
	} {
		before := seasonRecord(s.DB)
		s.Exec(`SELECT matchday.` + call)
		once := seasonRecord(s.DB)
		require.NotEqual(t, before, once, call)
		s.Exec(`SELECT matchday.` + call)
		require.Equal(t, once, seasonRecord(s.DB), call)
	}
	require.Equal(t, 1, s.Int(`SELECT count(*) FROM matchday.publications`))
}

func TestChangesSinceARunAdjustOrRefuseItsOffers(t *testing.T) {
	t.Parallel()
	// The run moves b from Y to X, and gives Y to c.
	for since, want := range map[string]string{
		`matchday.withdraw('r', 'b')`:                               "^c Y, d Z$",
		`matchday.withdraw('r', 'c')`:                               "^b X, d Z$",
		`matchday.respond('r', 'b', 'Y', 'decline')`:                "^b X, c Y, d Z$",
		`matchday.respond('r', 'b', 'Y', 'accept_and_wait')`:        "^b X, c Y, d Z$",
		`matchday.respond('r', 'd', 'Z', 'accept')`:                 "^b X, c Y, d Z$",
		`matchday.respond('r', 'd', 'Z', 'decline')`:                "^b X, c Y$",
		`matchday.withdraw('r', 'd'), matchday.reinstate('r', 'd')`: "^b X, c Y$",
		`matchday.offer_by_hand('r', 'b', 'X', 'Appeal')`:           "^b X, c Y, d Z$",

		`matchday.respond('r', 'b', 'Y', 'accept')`: "move 'b' from 'Y' to 'X', for which they no longer",

		`matchday.offer_by_hand('r', 'e', 'Z', 'Appeal')`:                 "take the seat at 'Z' from 'e'",
		`; INSERT INTO matchday.guaranteed_seats VALUES ('r', 'f', 'Y')`:  "take the seat at 'Y' from 'f'",
		`; UPDATE matchday.applicant_preferences SET rank = -rank`:        "take the seat at 'Y' from 'b'",
		`; UPDATE matchday.programs SET capacity = 0 WHERE program = 'X'`: "a newcomer at 'X', making 1 in its 0 seats",
		`; UPDATE matchday.programs SET capacity = 0 WHERE program = 'Z'`: "^b X, c Y, d Z$",
	} {
		t.Run(since, func(t *testing.T) {
			s := sqltest.NewSeason(t, "a: X; b: X Y; c: Y; d: Z; e: Z; X: a b; Y: b c; Z: d e")
			s.Offer("lottery")
			s.Respond("a", "X", "decline")
			run := s.Run("'r', 'waitlist'")
			s.Exec(`SELECT ` + since)
			before := seasonRecord(s.DB)
			if err := s.Try(`SELECT matchday.make_offers($1)`, run); err != nil {
				assert.ErrorContains(t, err, want, since)
				assert.Equal(t, before, seasonRecord(s.DB), since)
			} else {
				assert.Regexp(t, want, s.Seats(), since)
			}
		})
	}
}

func TestStandingGivesAReasonAtEachStageOfAnOffer(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X Y Z; X: a b; Y: b; Z: b")
	const reasons = `SELECT regexp_replace(reason, '\d+ \w+ 20[^9]\d( at [\d:]+)?', 'TODAY')
		FROM matchday.standing('r', 'b')`
	const waits = "b is 1st on the waiting list for X. " +
		"On TODAY, its seats went to applicants whom it ranked ahead of b."
	const below = "b has a place at Y, and Z is not a higher choice."
	run := s.Run("'r'")
	require.Equal(t, "b will be considered for X the next time that places are given out.", s.Rows(reasons)[0])
	s.Exec(`SELECT matchday.publish($1), matchday.schedule('r', '02:30', 'Europe/Berlin')`, run)
	require.Equal(t, []string{waits, "b has a place at Y.", below}, s.Rows(reasons))

	s.Exec(`SELECT matchday.make_offers($1, '2099-07-01 10:00Z')`, run)
	require.Equal(t, []string{waits, "b has been offered a place at Y; please answer before 1 July 2099 at 12:00 " +
		"(Europe/Berlin time). Accepting it gives up the wait for X unless you accept and wait. " +
		"Declining it, or not answering in time, gives up this place, and also Z.", below}, s.Rows(reasons))
	s.Respond("b", "Y", "accept")
	require.Equal(t, []string{
		"b is not waiting for X, because the place at Y has been accepted. " +
			"To wait for it, change that answer to accept and wait.",
		"The place at Y for b has been accepted.", below,
	}, s.Rows(reasons))
	s.Respond("b", "Y", "decline")
	const declined = "The offer of a place at Y was declined on TODAY (Europe/Berlin time)."
	require.Equal(t, []string{waits, declined, declined + " Z was given up with it, as it was not a higher choice."},
		s.Rows(reasons))
	s.Exec(`SELECT matchday.withdraw('r', 'b')`)
	require.Equal(t, "The application for b was withdrawn on TODAY (Europe/Berlin time).", s.Rows(reasons)[0])
}

func TestOffersAreAnnounced(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	nextPayload := listen(t, s.DB, "matchday_offers_made")
	s.Offer("two_stage")
	s.Offer("waitlist")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'c', 'Y', 'Appeal')`)
	for _, want := range []string{`{"last_offer_id": 2}`, `{"last_offer_id": 3}`} {
		require.JSONEq(t, want, nextPayload())
	}
}
