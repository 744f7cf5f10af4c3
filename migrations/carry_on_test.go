package migrations_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
)

// An office works on one round of a released dump after the upgrade, with an officer's rights.
type office struct {
	*sqltest.DB
	t     *testing.T
	owner *sqltest.DB
	round string
}

// upgradedOffice upgrades a released dump, starts a worker, and gives the round a schedule that fires only when
// [office.runSchedule] says so.
func upgradedOffice(t *testing.T, format int, round string) office {
	owner := sqltest.Released(t, format)
	owner.Migrate()
	officer := owner.Login("IN ROLE matchday_officer")
	officer.Exec(`SELECT matchday.unschedule('autumn'),
		matchday.schedule($1, (now() AT TIME ZONE 'UTC' - interval '1 hour')::time)`, round)
	owner.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	return office{DB: officer, t: t, owner: owner, round: round}
}

// runSchedule fires the schedule, whose run must succeed and make its own offers.
func (o office) runSchedule() {
	o.t.Helper()
	sqltest.Season{DB: o.owner}.Night()
	require.Equal(o.t, "waitlist succeeded - t", o.Text(`
		SELECT r.method, last_state, offers_withheld, is_current FROM matchday.schedules
		JOIN matchday.runs r ON run_id = last_run_id LEFT JOIN matchday.publications USING (run_id)`))
}

func (o office) respond(applicant, program, answer string) {
	o.t.Helper()
	o.Exec(`SELECT matchday.respond($1, $2, $3, $4)`, o.round, applicant, program, answer)
}

func (o office) undo(applicant, event string) error {
	return o.Try(`SELECT matchday.undo($1, $2, $3, 'Entered in error')`, o.round, applicant, event)
}

// requireOffers checks the round's standing offers.
func (o office) requireOffers(want string) {
	o.t.Helper()
	require.Equal(o.t, want, o.Text(
		`SELECT applicant, program, state FROM matchday.current_places WHERE round = $1 ORDER BY 1, 2`, o.round))
}

func (o office) events(applicant string) string {
	o.t.Helper()
	return o.Text(`SELECT event FROM matchday.timeline WHERE (round, applicant) = ($1, $2)`, o.round, applicant)
}

// requireRunsVerify waits for every run that was not cancelled, old or new, and checks how many there are.
func (o office) requireRunsVerify(want int) {
	o.t.Helper()
	require.Equal(o.t, want, o.Int(`SELECT count(*) FROM matchday.runs r, matchday.wait(r.run_id, '2 minutes') ended
		WHERE ended.state = 'succeeded'`))
	require.Empty(o.t, o.Rows(`SELECT run_id, problem FROM matchday.runs, matchday.verify(run_id)
		WHERE state = 'succeeded'`))
}

// The stored round is "a: X; b: X Y; c: Y Z; d: Y; e: X; f: Z; X: a b e; Y: b c d; Z[2]: c f". In it a has declined,
// b has moved up to X, d has withdrawn, e has X by hand, f's offer has expired, and g is guaranteed Z.
func TestTheSeasonOfFormat10CarriesOn(t *testing.T) {
	t.Parallel()
	o := upgradedOffice(t, 10, "r")
	o.requireOffers("b X accepted, c Y open, e X open, g Z open")

	// Events that the old release recorded can be undone, unless that would overfill a program or undo a run's offer.
	require.NoError(t, o.undo("d", "withdrawn"))
	require.NoError(t, o.undo("e", "extended"))
	require.Equal(t, "open -", o.Text(`SELECT state, respond_by FROM matchday.offers WHERE applicant = 'e'`))
	require.ErrorContains(t, o.undo("a", "declined"), "the seat at 'X' has since gone to someone else")
	require.ErrorContains(t, o.undo("b", "offered"), "a run's offer cannot be undone")

	o.respond("c", "Y", "decline")
	o.respond("e", "X", "accept")
	o.respond("g", "Z", "accept")
	o.Exec(`INSERT INTO matchday.season_rules (round, time_zone, deadline_time, moves_need_consent)
			VALUES ('r', 'Europe/Berlin', '17:00', true);
		INSERT INTO matchday.program_preferences VALUES ('r', 'Y', 'h', 4), ('r', 'Z', 'h', 3);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'h', 'near')`)
	sqltest.Season{DB: o.DB}.Apply("h", "Y", "Z")

	// Automatic offers were turned on in the old release, with seven days to answer.
	o.runSchedule()
	o.requireOffers("b X accepted, d Y open, e X accepted, g Z accepted, h Z open")
	require.Equal(t, "near 17:00:00 t", o.Text(`
		SELECT reserve, (respond_by AT TIME ZONE 'Europe/Berlin')::time,
		       respond_by - offered_at BETWEEN '6 days 22 hours' AND '8 days 2 hours'
		FROM matchday.offers WHERE applicant = 'h'`))

	o.respond("h", "Z", "accept_and_wait")
	o.respond("d", "Y", "decline")
	o.runSchedule()
	o.requireOffers("b X accepted, e X accepted, g Z accepted, h Y open, h Z accepted_waiting")
	o.respond("h", "Y", "accept")
	o.requireOffers("b X accepted, e X accepted, g Z accepted, h Y accepted")

	require.Equal(t, "withdrawn, undone, offered, declined", o.events("d"))
	require.Equal(t, "offered, expired", o.events("f"))
	require.Equal(t, "4 g, 5 b, 7 e", o.Text(`SELECT offer_id, applicant FROM matchday.offers
		WHERE state = 'accepted' AND applicant <> 'h' ORDER BY 1`), "the old release's own offers are the ones kept")
	o.requireRunsVerify(9)
}

// The stored round is "zoë: Oak Elm; ali: Oak; bo: Oak Ash; Oak: (zoë ali) bo; Elm[2]: zoë; Ash[0]: bo". Run 4 was
// published, and Oak got a second seat after that.
func TestThePublishedRoundOfFormat6BeginsASeason(t *testing.T) {
	t.Parallel()
	o := upgradedOffice(t, 6, "spring")
	require.Equal(t, 2, o.Int(`SELECT matchday.make_offers(4)`))
	o.requireOffers("ali Oak open, zoë Elm open")
	const waiting = `SELECT program, position, applicant FROM matchday.current_waitlists WHERE round = 'spring'
		ORDER BY 1, 2`
	require.Equal(t, "Ash 1 bo, Oak 1 zoë, Oak 2 bo", o.Text(waiting))

	o.respond("ali", "Oak", "accept")
	o.respond("zoë", "Elm", "accept_and_wait")
	o.Exec(`INSERT INTO matchday.season_rules (round, moves_need_consent) VALUES ('spring', true);
		SELECT matchday.offer_automatically('spring', '7 days')`)
	o.runSchedule()
	o.requireOffers("ali Oak accepted, zoë Elm accepted_waiting, zoë Oak open")

	o.respond("zoë", "Oak", "decline")
	o.requireOffers("ali Oak accepted, zoë Elm accepted_waiting")
	require.NoError(t, o.undo("zoë", "declined"))
	o.respond("zoë", "Oak", "accept")
	o.Exec(`SELECT matchday.rename_applicant('spring', 'bo', 'bob', 'Spelling')`)
	o.requireOffers("ali Oak accepted, zoë Oak accepted")
	require.Equal(t, "Ash 1 bob, Oak 1 bob", o.Text(waiting))

	o.Exec(`SELECT matchday.withdraw('spring', 'ali')`)
	o.runSchedule()
	o.requireOffers("bob Oak open, zoë Oak accepted")
	require.Equal(t, "offered, accepted_waiting, offered, declined, undone, replaced, accepted", o.events("zoë"))
	require.Equal(t, "ali Oak, bo -, zoë Elm", o.Places(4), "the old release's result is unchanged")
	o.requireRunsVerify(7)
}
