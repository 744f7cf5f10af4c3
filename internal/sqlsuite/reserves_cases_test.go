package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// reserved loads a round in which everyone chooses X, which has two seats and ranks the applicants in the given order.
// One seat is reserved for the category "star", whose members are marked with "*". rules may contain "exclusive" and
// "on top".
func reserved(t *testing.T, applicants, rules string) sqltest.Season {
	names := strings.ReplaceAll(applicants, "*", "")
	s := sqltest.NewSeason(t, strings.ReplaceAll(names, " ", ": X; ")+": X; X[2]: "+names)
	s.Exec(fmt.Sprintf(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'star', 1, %t, %t)`,
		strings.Contains(rules, "exclusive"), strings.Contains(rules, "on top")))
	for name := range strings.FieldsSeq(applicants) {
		if name, isMember := strings.CutSuffix(name, "*"); isMember {
			s.Exec(`INSERT INTO matchday.applicant_categories VALUES ('r', $1, 'star')`, name)
		}
	}
	return s
}

const (
	admitted    = `SELECT applicant, reserve FROM matchday.assignments WHERE run_id = $1 AND program = 'X' ORDER BY 1`
	placesToday = `SELECT applicant, reserve FROM matchday.current_places ORDER BY 1`
)

func TestMinimumOpenOnTopAndLeftOverSeatsAreFilledInThatOrder(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ applicants, rules, want string }{
		{"a* b c*", "", "a star, b -"},
		{"a* b c*", "on top", "a -, c star"},
		{"a b c*", "", "a -, c star"},
		{"a b", "", "a -, b star"},
		{"a b", "exclusive", "a -"},
	} {
		s := reserved(t, test.applicants, test.rules)
		for _, method := range seasonMethods {
			run := s.Run("'r', '" + method + "'")
			require.Equal(t, test.want, s.Text(admitted, run), "%v, %s", test, method)
			require.NoError(t, jobs.Replay(t.Context(), s.Pool, int64(run)))
		}
	}
}

func TestAFreedSeatGoesToItsOwnList(t *testing.T) {
	t.Parallel()
	for leaver, want := range map[string]string{"a": "b -, c star", "c": "a -, d star"} {
		s := reserved(t, "a b c* d*", "")
		s.Offer("two_stage")
		require.Equal(t, "b 1, d 2", s.Text(`SELECT applicant, position FROM matchday.current_waitlists ORDER BY 2`))
		require.Equal(t, "r X star 1 d", s.Text(`TABLE matchday.current_reserve_waitlists`))
		require.Equal(t, "r X star 1 1 0 0 1", s.Text(`TABLE matchday.current_reserves`))
		s.Exec(`SELECT matchday.withdraw('r', $1)`, leaver)
		require.Equal(t, 1, s.Offer("waitlist"))
		require.Equal(t, want, s.Text(placesToday))
	}
}

func TestAHolderSlidesWithoutANewOffer(t *testing.T) {
	t.Parallel()
	s := reserved(t, "a b* c d*", "on top")
	s.Offer("lottery")
	require.Equal(t, "a -, b star", s.Text(placesToday))
	s.Exec(`SELECT matchday.withdraw('r', 'a')`)
	require.Equal(t, 1, s.Offer("waitlist"))
	require.Equal(t, "b -, d star", s.Text(placesToday))
	require.Equal(t, "offered", s.Text(`SELECT event FROM matchday.timeline WHERE applicant = 'b'`))
}

func TestReservesThatChangeAfterOffersTakeEffectOnlyAsSeatsComeFree(t *testing.T) {
	t.Parallel()
	const add = `INSERT INTO matchday.reserves VALUES ('r', 'X', 'star', 1, true)`
	for name, test := range map[string]struct{ applicants, before, change, full, leaver, after string }{
		"added":         {"a b c d*", "DELETE FROM matchday.reserves", add, "a -, b -", "a", "b -, d star"},
		"added and met": {"a b* c d*", "DELETE FROM matchday.reserves", add, "a -, b star", "a", "b star, c -"},
		"cut":           {"a b c* d*", "", "UPDATE matchday.reserves SET seats = 0", "a -, c star", "c", "a -, b -"},
		"deleted":       {"a b c* d*", "", "DELETE FROM matchday.reserves", "a -, c -", "c", "a -, b -"},
		"a category lost": {"a b c* d*", "", "DELETE FROM matchday.applicant_categories WHERE applicant = 'c'",
			"a -, c star", "a", "b -, c star"},
		"the capacity cut": {"a b c* d*", "", "UPDATE matchday.programs SET capacity = 1", "a -, c star", "c", "a -"},
	} {
		t.Run(name, func(t *testing.T) {
			s := reserved(t, test.applicants, "")
			s.Exec(test.before)
			s.Offer("lottery")
			s.Exec(test.change)
			require.Zero(t, s.Offer("waitlist"))
			require.Equal(t, test.full, s.Text(placesToday))
			s.Exec(`SELECT matchday.withdraw('r', $1)`, test.leaver)
			s.Offer("waitlist")
			require.Equal(t, test.after, s.Text(placesToday))
		})
	}
}

func TestAHeldSeatWithoutAReserveCountsInTheFirstPoolWithRoom(t *testing.T) {
	t.Parallel()
	s := reserved(t, "a b* c* d*", "")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'd', 'X')`)
	require.Equal(t, "a -, d star", s.Text(admitted, s.Run("'r'")))
	s.Exec(`INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'd', NULL)`)
	require.Equal(t, "b star, d -", s.Text(admitted, s.Run("'r'")))
	s.Exec(`UPDATE matchday.guaranteed_reserves SET category = 'moon'`)
	require.Equal(t, "guarantee_without_reserve d", s.Text(`SELECT problem, applicant FROM matchday.check_round('r')`))
	s.Exec(`DELETE FROM matchday.guaranteed_seats`)
	for _, applicant := range []string{"d", "c", "b"} {
		s.Exec(`SELECT matchday.offer_by_hand('r', $1, 'X', 'Appeal')`, applicant)
	}
	require.Equal(t, "b -, c -, d star", s.Text(placesToday))
}

func TestOffersAreRefusedIfAReserveHasNoRoomForThem(t *testing.T) {
	t.Parallel()
	s := reserved(t, "a b", "")
	run := s.Run("'r'")
	s.Exec(`UPDATE matchday.reserves SET seats = 2`)
	require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, run), "it would put 1 in the 0 open seats at 'X'")
	s.Exec(`UPDATE matchday.reserves SET seats = 0`)
	require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, run),
		"1 in the 0 seats reserved for 'star' at 'X'")
}

func TestCategoriesMayOverlapOrApplyAtOnlyOneProgram(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X Y; c: X Y; d: Y; X[2]: b a c; Y: d c b")
	s.Exec(`INSERT INTO matchday.reserves (round, program, category, seats, exclusive)
			VALUES ('r', 'X', 'faith', 1, true), ('r', 'X', 'near', 1, true), ('r', 'Y', 'near', 1, true);
		INSERT INTO matchday.applicant_categories
			VALUES ('r', 'a', 'faith', NULL), ('r', 'b', 'faith', NULL), ('r', 'b', 'near', NULL),
			       ('r', 'c', 'near', 'X')`)
	require.Equal(t, "a -, b X, c X, d -", s.Places(s.Run("'r'")))
	s.Exec(`UPDATE matchday.reserves SET position = 1 WHERE category = 'faith'`)
	run := s.Run("'r'")
	require.Equal(t, "a X, b X, c -, d -", s.Places(run))
	require.Equal(t, "X faith 1 2 1 1 2 0, X near 1 2 1 1 1 1, Y near 1 1 0 0 - 0", s.Text(`
		SELECT program, category, seats, applications, placed, members, cutoff, waiting
		FROM matchday.reserve_cutoffs WHERE run_id = $1 ORDER BY 1, 2`, run))
	require.Equal(t, "no_seats Y had only reserved seats, and none of them was open to d.",
		s.Text(`SELECT outcome, reason FROM matchday.explain($1, 'd')`, run))
}

func TestReasonsSpeakOnlyOfTheSeatsThatWereOpenToTheApplicant(t *testing.T) {
	t.Parallel()
	s := reserved(t, "a b c* d*", "")
	s.Offer("lottery")
	const open = "X filled every open seat with applicants it ranked 1 or better. It ranked %s, " +
		"and a lower number comes first."
	const explain = `SELECT cutoff, outcome, reason FROM matchday.explain(1, $1)`
	require.Equal(t, "1 below_cutoff "+fmt.Sprintf(open, "b at 2"), s.Text(explain, "b"))
	require.Equal(t, "3 placed c has a place at X, in a seat reserved for star.", s.Text(explain, "c"))
	require.Equal(t, "3 below_cutoff "+fmt.Sprintf(open, "d at 4")+" X filled every seat reserved for star with "+
		"applicants it ranked 3 or better. It ranked d at 4, and a lower number comes first.", s.Text(explain, "d"))
	require.Equal(t, "d is 2nd on the waiting list for X, and 1st for its seats reserved for star. "+
		"On TODAY, its open seats went to applicants whom it ranked ahead of d.", s.Reason("d", "X"))
	require.Equal(t, "2 2 4 1", s.Text(`SELECT capacity, placed, applications, cutoff FROM matchday.cutoffs`))

	reader := s.Login("IN ROLE matchday_reader")
	require.NotContains(t, reader.Text(`SELECT * FROM matchday.published_assignments`), "star")
}

func TestOnlyReservesBringCategoriesIntoARun(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X: a b")
	hash := func(statement string) string {
		s.Exec(statement)
		return s.Text(`SELECT input_hash FROM matchday.runs WHERE run_id = $1`, s.Run("'r'"))
	}
	plain := hash(``)
	require.Equal(t, plain, hash(`INSERT INTO matchday.applicant_categories VALUES ('r', 'b', 'star')`))
	seen := []string{plain}
	for _, change := range []string{
		`INSERT INTO matchday.reserves VALUES ('r', 'X', 'star', 0)`, `UPDATE matchday.reserves SET seats = 1`,
		`UPDATE matchday.reserves SET on_top = true`, `UPDATE matchday.reserves SET exclusive = true`,
		`UPDATE matchday.reserves SET position = 1`, `UPDATE matchday.applicant_categories SET program = 'X'`,
	} {
		next := hash(change)
		require.NotContains(t, seen, next, change)
		seen = append(seen, next)
	}
	s.Exec(`SELECT matchday.copy_round(max(run_id), 'copy') FROM matchday.runs`)
	require.Equal(t, seen[len(seen)-1],
		s.Text(`SELECT input_hash FROM matchday.runs WHERE run_id = $1`, s.Run("'copy'")))

	s.Exec(`SELECT matchday.delete_round(round) FROM matchday.rounds`)
	require.Empty(t, s.Rows(`
		SELECT FROM matchday_private.frozen_rules UNION ALL SELECT FROM matchday.applicant_categories
		UNION ALL SELECT FROM matchday_private.rule_sets UNION ALL SELECT FROM matchday.reserves`))
}

func TestTiesStillPlaceMoreWithReserves(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.School.Generate(2000, 1).WithReserves(1))
	placed := func(options string) int {
		return db.Int(`SELECT placed FROM matchday.runs WHERE run_id = $1`, db.Run("'r', "+options))
	}
	drawn, twoStage := placed("'lottery'"), placed("'two_stage'")
	require.Greater(t, twoStage, drawn)
	require.GreaterOrEqual(t, placed("'largest', effort => 20000000"), twoStage)
}

func TestTheRunsSeedDecidesWhichTiedHolderCountsInAReserve(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season("g: X; h: X; X[2]: (g h)")
	s.Exec(`DELETE FROM matchday.applicants; INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'g', 'X'), ('r', 'h', 'X')`)
	seated := map[string]bool{}
	for _, seed := range []string{"1", "2", "3", "4", "5", "6"} {
		s.Exec(`UPDATE matchday.rounds SET seed = $1`, seed)
		const inTheReserve = `SELECT applicant FROM matchday.run_holds WHERE run_id = $1 AND reserve = 'near'`
		seated[s.Text(inTheReserve, s.Submit("'r'"))] = true
		s.Submit("'r', seed => 'public'")
	}
	require.Len(t, seated, 2, "the seed decides")
	require.Equal(t, 1, s.Int(`SELECT count(DISTINCT input_hash) FROM matchday.runs WHERE seed = 'public'`))
}
