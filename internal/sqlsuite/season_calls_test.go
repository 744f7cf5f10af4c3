package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// seasonRecord is everything that a call could change.
func seasonRecord(db *sqltest.DB) (record []string) {
	for _, view := range []string{"offers", "timeline", "publications", "current_waitlists", "schedules"} {
		record = append(record, db.Text(`SELECT v::text FROM matchday.`+view+` v ORDER BY 1`))
	}
	return record
}

func TestABadCallSaysWhatStandsAndChangesNothing(t *testing.T) {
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

func TestWhatHappenedSinceARunDecidesItsOffers(t *testing.T) {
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
		`matchday.respond('r', 'b', 'Y', 'accept')`: "move 'b' from 'Y' to 'X', " +
			"for which they no longer",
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

func TestStandingSpeaksPlainly(t *testing.T) {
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
	listener, err := pgx.Connect(t.Context(), s.URL)
	require.NoError(t, err)
	defer listener.Close(t.Context())
	_, err = listener.Exec(t.Context(), `LISTEN matchday_offers_made`)
	require.NoError(t, err)
	s.Offer("two_stage")
	s.Offer("waitlist")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'c', 'Y', 'Appeal')`)
	for _, want := range []string{`{"last_offer_id": 2}`, `{"last_offer_id": 3}`} {
		notification, err := listener.WaitForNotification(t.Context())
		require.NoError(t, err)
		require.JSONEq(t, want, notification.Payload)
	}
}

func TestThePortalLearnsNothingOfADraftOrOfAnotherApplicant(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Load("r", testround.Parse("secret1: X; secret2: X; me: X Y; X: secret1 secret2 me; Y: me"))
	portal := s.Login("IN ROLE matchday_portal")
	heard := func() string {
		said := portal.Text(`SELECT * FROM matchday.standing('r', 'me')`) +
			portal.Notices(`SELECT matchday.standing('r', 'me')`)
		for _, call := range []string{`respond('r', 'me', 'X', 'accept')`, `standing('r', 'nobody')`} {
			said += portal.Try(`SELECT matchday.` + call).Error()
		}
		require.NotContains(t, said, "secret")
		return said
	}
	for _, stage := range []string{`SELECT`, `SELECT matchday.publish(1)`, `SELECT matchday.make_offers(1)`} {
		s.Run("'r'")
		s.Exec(stage)
		official := heard()
		s.Exec(`UPDATE matchday.programs SET capacity = 5`)
		s.Run("'r', 'largest'")
		require.Equal(t, official, heard(), stage)
		s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	}

	s.Exec(`ANALYZE`)
	require.Empty(t, portal.Rows(`SELECT tablename FROM pg_stats WHERE schemaname LIKE 'matchday%'`))
	for _, relation := range s.Rows(`
		SELECT oid::regclass FROM pg_class WHERE relnamespace::regnamespace::text LIKE 'matchday%'
		  AND relkind IN ('r', 'v')`) {
		require.ErrorContains(t, portal.Try(`EXPLAIN ANALYZE TABLE `+relation), "permission denied")
	}
	require.Regexp(t, `^Function Scan on standing \([^,]*\)$`, portal.Text(`
		EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF, BUFFERS OFF) SELECT FROM matchday.standing('r', 'me')`))

	portal.Exec(`SET ROLE matchday_portal;
		SELECT matchday.respond('r', 'me', 'Y', 'accept'), matchday.withdraw('r', 'me')`)
	require.Equal(t, portal.Text(`SELECT session_user`),
		s.Text(`SELECT DISTINCT recorded_by FROM matchday.timeline WHERE event IN ('accepted', 'withdrawn')`))
}

func TestEachRoleCanWorkASeason(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	officer := db.Login("IN ROLE matchday_officer").Season(chain)
	officer.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'd', 'Y')`)
	officer.Offer("two_stage")
	officer.Automate()
	officer.Exec(`SELECT matchday.extend_offer('r', 'a', NULL), matchday.withdraw('r', 'a'),
		matchday.offer_by_hand('r', 'c', 'Y', 'Appeal')`)
	sqltest.Season{DB: db}.Night()
	officer.Exec(`SELECT matchday.reinstate('r', 'a')`)
	require.Equal(t, "b X, c Y, d Y", officer.Seats())

	auditor := db.Login("IN ROLE matchday_auditor")
	require.NoError(t, jobs.Replay(t.Context(), auditor.Pool, 2))
	auditor.Exec(`SELECT matchday.standing('r', 'a')`)
	// A grant on a view is all that it takes to read it.
	clerk := db.Login("")
	db.Exec(fmt.Sprintf(`GRANT USAGE ON SCHEMA matchday TO %s; GRANT SELECT ON ALL TABLES IN SCHEMA matchday TO %[1]s`,
		clerk.Text(`SELECT session_user`)))
	for _, view := range db.Rows(`SELECT viewname FROM pg_views WHERE schemaname = 'matchday'`) {
		clerk.Exec(`TABLE matchday.` + view)
	}
}

func TestTheTimelineOutlastsEverythingButItsRound(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Load("r", testround.Parse("secret1: X; secret2: X; X: secret1 secret2"))
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'secret3', 'X');
		SELECT matchday.offer_by_hand('r', 'secret1', 'X', 'a secret reason')`)
	require.ErrorContains(t, s.Try(`SET LOCAL matchday.erasing = on; DELETE FROM matchday.rounds`), "delete_round")
	s.Offer("lottery")
	s.Respond("secret1", "X", "decline")
	s.Run("'r', 'waitlist'")
	s.Automate()
	for _, slip := range []string{
		`UPDATE matchday_private.timeline SET note = NULL`, `TRUNCATE matchday_private.timeline`,
		`DELETE FROM matchday_private.offers`, `DELETE FROM matchday_private.hold_changes`,
	} {
		require.ErrorContains(t, s.Try(slip), "matchday.delete_round")
	}
	before := s.Text(`TABLE matchday.timeline`)
	require.Equal(t, 1, s.Int(`SELECT matchday.purge('0')`))
	require.Equal(t, before, s.Text(`TABLE matchday.timeline`))
	require.Equal(t, 1, s.Int(`SELECT count(DISTINCT season_id) FROM matchday_private.hold_changes`))
	s.Succeeds(1)

	s.Exec(`SELECT matchday.delete_round('r')`)
	require.NotContains(t, s.Dump("--data-only"), "secret")
}

func TestVerifyAndReplayFindEveryNewKindOfDamage(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ name, damage, want string }{
		{"a holder put out", place("a", nowhere) + place("b", "'X', 1, 1"), "broken_promise a X"},
		{"a holder moved sideways", place("a", "'Y', 2, 1"), "broken_promise a X"},
		{"a holder moved down", place("a", "'Z', 3, 1"), "broken_promise a X"},
		{"an acceptance overruled", place("c", "'Y', 1, 2"), "broken_promise c Z"},
		{"a newcomer above capacity", place("b", "'X', 1, 1"), "overfull_program - X"},
		{"a withdrawn applicant placed", place("d", "'Y', 1, 3"), "answer_ignored d Y"},
		{"a declined seat given again", place("e", "'Y', 1, 4"), "answer_ignored e Y"},
		{"a newcomer outranked", place("f", nowhere) + place("h", "'W', 1, 2"), "blocking_pair f W"},
		{"the list's order", place("f", nowhere) + place("g", "'W', 1, 1"), "lottery_order_broken f W"},
		{"a rank for the unranked", place("i", "'X', NULL, 1"), "wrong_rank i X"},
		{"a hold", `UPDATE hold_changes SET held = NULL WHERE applicant = 'a'`, "input_hash_mismatch - -"},
		{"an answer", `UPDATE hold_changes SET given_up = '{}'`, "input_hash_mismatch - -"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			s := sqltest.NewSeason(t, `a: V (X Y) Z; b: X; c: Y Z; d: Y; e: Y; f: W; g: W; h: W;
				V[0]: a; W: (f g) h; X: b a; Y: a c d e; Z[2]: a c`)
			s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X'), ('r', 'i', 'X');
				SELECT matchday.offer_by_hand('r', 'c', 'Z', 'n'), matchday.respond('r', 'c', 'Z', 'accept'),
				       matchday.offer_by_hand('r', 'e', 'Y', 'n'), matchday.respond('r', 'e', 'Y', 'decline'),
				       matchday.withdraw('r', 'd')`)
			run := s.Run("'r', 'waitlist'")
			require.NoError(t, jobs.Replay(t.Context(), s.Pool, int64(run)))

			tamper(s.DB, test.damage)
			require.Contains(t, s.Rows(`SELECT * FROM matchday.verify($1)`, run), test.want)
			require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, run), strings.Fields(test.want)[0])
			require.ErrorIs(t, jobs.Replay(t.Context(), s.Pool, int64(run)), jobs.ErrDiffers)
		})
	}
}
