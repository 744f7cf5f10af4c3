package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

// withTwins loads a round in which the applicants whose names begin with t, u or v are twins of one family.
func withTwins(t *testing.T, notation string) sqltest.Season {
	s := sqltest.NewSeason(t, notation)
	s.Exec(`INSERT INTO matchday.families SELECT round, applicant, 'twins', true FROM matchday.applicants
		WHERE applicant ~ '^[tuv]'`)
	return s
}

const splitTwins = `SELECT family, applicant, program, waits_for FROM matchday.split_twins ORDER BY 2, 4`

func TestTwinsDrawOnceByTheEarlierOfTheirDraws(t *testing.T) {
	t.Parallel()
	s := withTwins(t, "a: X; b: X; c: X; t: X; u: X; X[2]: (a b c t u)")
	const order = `SELECT string_agg(applicant, ' ' ORDER BY lottery_position) FROM matchday.assignments
		WHERE run_id = $1`
	s.Exec(`UPDATE matchday.applicants SET lottery_number = position(applicant IN 'aubct')`)
	require.Equal(t, "a u t b c", s.Text(order, s.Run("'r', 'lottery'")))
	s.Exec(`UPDATE matchday.applicants SET lottery_number = NULL`)
	for seed := range 4 {
		require.Regexp(t, "t u|u t", s.Text(order, s.Run(fmt.Sprintf("'r', seed => '%d'", seed))))
	}
}

func TestSplitTwinsAreShownAndMayExceedCapacity(t *testing.T) {
	t.Parallel()
	s := withTwins(t, "a: X; t: X; u: X Y; w: X; X[2]: a (t u) w; Y: u")
	s.Exec(`SELECT matchday.publish($1)`, s.Run("'r', 'lottery'"))
	require.Equal(t, "twins u Y X", s.Text(splitTwins))
	require.Equal(t, "u Y offer", s.Text(`SELECT applicant, program, effect FROM matchday.preview_offers(1)
		WHERE applicant = 'u'`))

	s.Rule("twins_exceed_capacity = true")
	require.Equal(t, "a X, t X, u X", s.Text(`SELECT applicant, program FROM matchday.preview_offers(1) ORDER BY 1`))
	require.Equal(t, 3, s.Int(`SELECT matchday.make_offers(1, `+farDeadline+`)`))
	require.Equal(t, "a X, t X, u X", s.Seats())
	require.Empty(t, s.Text(splitTwins))
	require.Equal(t, "w", s.Text(waitingToday))
	require.Equal(t, "offered X t A twin has a seat here, and season_rules.twins_exceed_capacity keeps them together.",
		s.Text(`SELECT event, program, respond_by IS NOT NULL, note FROM matchday.timeline WHERE applicant = 'u'`))
	require.Contains(t, s.Reason("u", "X"), "It was offered so that twins can stay together.")
	require.Equal(t, "X placed -, Y placed_elsewhere -", s.Standing("u"))

	s.Respond("a", "X", "decline")
	require.Zero(t, s.Offer("waitlist"), "the program is only back at its capacity")
	require.Contains(t, s.Reason("w", "X"), "apart from any that the office gave to keep twins together")
	requireEveryRunVerifiesAndReplays(t, s)
}

func TestAutomaticOffersJoinTwinsAndARecallUndoesThat(t *testing.T) {
	t.Parallel()
	s := withTwins(t, "a: X; t: X Y; u: X Y; X: a t u; Y[2]: t u")
	s.Rule("twins_exceed_capacity = true")
	s.Offer("lottery")
	s.Automate()
	s.Respond("u", "Y", "accept_and_wait")
	s.Respond("a", "X", "decline")
	s.Night()
	require.Equal(t, "t X open, u X accepted", s.Offers())
	require.Contains(t, s.Reason("u", "X"), "so that twins can stay together, in place of the place at Y.")
	s.Exec(`SELECT matchday.recall_offers(2, 'Too soon')`)
	require.Equal(t, "t Y open, u Y accepted_waiting", s.Offers())

	s.Exec(`SELECT matchday.leave_list('r', 'u', 'X')`)
	s.Night()
	require.Equal(t, "t X open, u Y accepted_waiting", s.Offers())
	require.Empty(t, s.Text(splitTwins), "u no longer waits")
}

func TestATwinJoinsAnotherOnlyAtAProgramThatTheyWaitFor(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ name, round, seats, split string }{
		{"each waits for the other's place", "t: Y X; u: X Y; X: t u; Y: u t", "t X, u Y", "twins t X Y, twins u Y X"},
		{"one is not ranked there", "t: X; u: X; X: t", "t X", ""},
		{"one has a better place", "t: X; u: Y X; X: t u; Y: u", "t X, u Y", ""},
		{"triplets", "t: X; u: X; v: X; X: t u v", "t X, u X, v X", ""},
		{"nobody follows one who moves on", "t: X; u: X Y; v: Y; X: t u; Y: u v", "t X, u X", ""},
		{"a chain", "t: X; u: X Y; v: X Y Z; X: t u v; Y: u v; Z: v", "t X, u X, v X", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := withTwins(t, test.round)
			s.Rule("twins_exceed_capacity = true")
			s.Offer("waitlist")
			require.Equal(t, test.seats, s.Seats())
			require.Equal(t, test.split, s.Text(splitTwins))
		})
	}
}
